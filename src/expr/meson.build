# A tape holds doubles in either precision; only its evaluation is compiled twice.
tape_sources = files('calculus.c', 'enclose.c', 'program.c', 'rescue.c', 'tape.c')
evaluate_sources = files('evaluate.c')
