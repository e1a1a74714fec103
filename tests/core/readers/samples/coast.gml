graph [
  label "coast"
  node [
    id 0
    label "Évora"
    Latitude 38.57
    Longitude -7.91
  ]
  node [
    id 1
    label "Faro"
    Latitude 37.02
    Longitude -7.93
  ]
  node [
    id 2
    label "Lisboa"
    Latitude 38.72
    Longitude -9.14
  ]
  node [
    id 3
    label "Setúbal"
    Latitude 38.52
    Longitude -8.89
  ]
  edge [ source 0 target 1 length 225.5 ]
  edge [ source 1 target 2 length 278 ]
  edge [ source 2 target 3 length 48.25 ]
  edge [ source 3 target 0 length 103 ]
]
