# A graph has no nesting to hide things under, so each unit repeats the audience it inherits.
standard: rico
rules:
  - { levels: unit, term: "voc:audience", inherit: true }
