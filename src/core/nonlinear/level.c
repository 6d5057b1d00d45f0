#include "core/nonlinear/level.h"

#include "core/adapt/loop.h"
#include "core/nonlinear/transfer.h"

static Status set_start(const Collocation *from, Collocation *to) {
  if (!from) return transfer_initial(&to->galerkin, to->start);
  TRY(transfer_between(&from->galerkin.discrete, from->start, &to->galerkin, to->start));
  return transfer_between(&from->galerkin.discrete, from->trend, &to->galerkin, to->trend);
}

Status level_open(Job *job, const System *system, const Scheme *scheme, const Mesh *mesh,
                  const Level *from, Level *level) {
  job_release(job, &level->arena);
  Mesh meshes[] = {*mesh, *mesh};
  if (mesh->degrees) {
    uint8_t *degrees;
    TRY(ALLOCATE(job, &level->arena, degrees, mesh->count));
    for (size_t e = 0; e < mesh->count; e++) degrees[e] = mesh->degrees[e] - DEGREE_DROP;
    meshes[1].degrees = degrees;
  }
  Collocation *methods[] = {&level->solution, &level->reference};
  for (int k = 0; k < 2; k++) {
    TRY(collocation_open(job, &level->arena, system, &meshes[k], &scheme->tableaus[k], methods[k]));
    methods[k]->enthalpy = scheme->enthalpy;
    methods[k]->ramp = &scheme->ramp;
  }
  TRY(set_start(from ? &from->solution : NULL, &level->solution));
  return set_start(from ? &from->reference : NULL, &level->reference);
}
