report {
  title = "Sea scallops in the Bay of Fundy, area 4"
  names = {
    "stage.fit"            = "Delay-difference model"
    "stage.csa"            = "Catch-survey analysis"
    "stage.second_opinion" = "Second opinion"
    m_as_now               = "M as now"
    m_tripled              = "M tripled"
    non_peak               = "Non-peak years"
  }
}
