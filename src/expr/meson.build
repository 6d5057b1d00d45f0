# A tape holds doubles in either precision; only its evaluation is compiled twice.
tape_sources = files('calculus.c', 'enclose.c', 'program.c', 'tape.c')
evaluate_sources = files('evaluate.c')
