#include "core/nonlinear/first_mesh.h"

static const double FINEST_CELL = 1e-8; // of the domain

// The cell is in the coordinate s of motion.h, in which edge k is at s = k.
static bool is_coarse_at_front(const Model *start, size_t layer, real lo, real hi) {
  bool at_front = (lo == layer && start->fronts[layer].latent != 0) ||
                  (hi == layer + 1 && start->fronts[layer + 1].latent != 0);
  real width = (hi - lo) * (start->edge[layer + 1] - start->edge[layer]);
  return at_front && width >= FINEST_CELL * (start->edge[start->layers] - start->edge[0]);
}

static Status add_cells(Job *job, const System *system, size_t layer, real lo, real hi, int degree,
                        HpMesh *mesh) {
  if (!system->start || !is_coarse_at_front(system->start, layer, lo, hi))
    return hp_mesh_add(job, mesh, lo, hi, degree);
  TRY(add_cells(job, system, layer, lo, (lo + hi) / 2, degree, mesh));
  return add_cells(job, system, layer, (lo + hi) / 2, hi, degree, mesh);
}

Status first_mesh(Job *job, const System *system, int degree, HpMesh *mesh) {
  const Resolution *resolution = &system->resolution;
  *mesh = (HpMesh){0};
  for (const Piece *piece = resolution->pieces; piece < resolution->pieces + resolution->count;
       piece++)
    TRY(add_cells(job, system, piece->layer, piece->lo, piece->hi, degree, mesh));
  return STATUS_OK;
}
