# A tape holds doubles in either precision; only its evaluation is compiled twice.
tape_sources = files(
  'calculus.c',
  'extended_range.c',
  'interval.c',
  'knots.c',
  'program.c',
  'scalar.c',
  'tape.c',
)
evaluate_sources = files('evaluate.c')
