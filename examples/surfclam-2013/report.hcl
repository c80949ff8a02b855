report {
  title = "Atlantic surfclams, 1997-2011"
  names = { south = "Southern area", north = "Northern area", GBK = "Georges Bank", whole = "Whole stock" }
}
