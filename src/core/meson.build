core_sources = files(
  'adapt.c', 'banded.c', 'basis.c', 'cells.c', 'chain.c', 'condensed.c', 'element.c', 'errors.c',
  'expand.c', 'family.c', 'fit.c', 'gauss.c', 'interpolate.c', 'job.c', 'kink.c', 'ladder.c',
  'local.c', 'model.c', 'outline.c', 'plan.c', 'points.c', 'reconcile.c', 'refine.c', 'solution.c',
  'solve.c', 'space.c', 'survey.c', 'arena.c',
)
