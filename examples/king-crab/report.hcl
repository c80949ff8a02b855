report {
  title = "Golden king crab, eastern Aleutians"
}
