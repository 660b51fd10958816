#include "verification/ports/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "kernels/boundary.hpp"
#include "kernels/scalar/neighbour_list.hpp"
#include "solvers/initial_state.hpp"
#include "verification/measures.hpp"
#include "verification/plane.hpp"
#include "verification/ports/diagnosis.hpp"
#include "verification/ports/differences.hpp"

namespace sphbench {
namespace {

constexpr std::size_t typical_examined = 500, wrong_examined = 100;
// Pairs this far past the support are listed too, as the file's rounding may have moved them out.
constexpr double search_margin = 1.01;
// A median density tolerance above this would hide real faults, so it fails the check instead.
constexpr double coarsest_tolerance = 0.002;

class Validator {
 public:
  Validator(const ParticleTable& table, const ValidationRequest& request)
      : table_(table),
        request_(request),
        position_(table.position()),
        plane_(table, position_, request.conventions.dim),
        team_(request.threads),
        stated_{request.conventions, true, request.lag},
        cells_(search_margin * request.conventions.support) {}

  Validation run() {
    load();
    search();
    if (table_.has(Quantity::density)) judge(DumpField::density, observed(Quantity::density, 1));
    if (table_.has(Quantity::neighbours)) {
      judge(DumpField::neighbours, {table_.vectors(Quantity::neighbours, 1), {}});
    }
    if (force_) {
      set_pressure_factors();
      judge(DumpField::pressure_acceleration, *force_);
    }
    return result_;
  }

 private:
  Observed observed(Quantity first, int components) const {
    const VectorField<double> values = table_.vectors(first, components);
    return {components == 3 ? plane_.enter(values) : values, Precision(values)};
  }

  void load() {
    const bool has_force = table_.has_any(Quantity::pressure_ax);
    if (has_force && !table_.has(Quantity::pressure)) {
      throw InputError(table_.source +
                       ": it has a pressure acceleration but no pressure to compute it from");
    }
    if (!has_force && !table_.has(Quantity::density) && !table_.has(Quantity::neighbours)) {
      throw InputError(table_.source +
                       ": there is nothing to validate; it needs a column density, neighbours " +
                       "or pressure_ax (--columns maps other names)");
    }
    if (request_.lag != 0 && !table_.has_any(Quantity::vx)) {
      throw InputError(table_.source + ": --lag needs velocities");
    }
    dump_.fluid_count = table_.size();
    dump_.position = plane_.enter(position_);
    dump_.velocity = plane_.enter(table_.vectors(Quantity::vx));
    dump_.position_precision = Precision(position_);
    if (has_force) force_ = observed(Quantity::pressure_ax, 3);

    const Boundary<double> walls(plane_.enter(request_.walls), request_.conventions, team_);
    dump_.boundary_mass = walls.mass;
    for (std::size_t b = 0; b < walls.mass.size(); ++b) {
      dump_.position.push_back(walls.position[b]);
      dump_.velocity.push_back({});
    }
    result_.comparison.name = table_.source;
  }

  void search() {
    VectorField<double> sorted = dump_.position;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      sorted.write().add(i, -request_.lag * dump_.velocity[i]);
    }
    try {
      cells_.sort(sorted, team_);
    } catch (const ParticleError& error) {
      throw InputError((error.index() < table_.size() ? table_.place(error.index()) : "a wall") +
                       ": " + error.what());
    }
    Field<double> spare;
    cells_.reorder(sorted, spare, team_);
    lists_.build(cells_, sorted.read(), cells_, sorted.read(),
                 search_margin * request_.conventions.support, team_);
  }

  /// The tolerances follow the coarser of the positions and the field.
  std::vector<Prediction> predict_all(DumpField field, const Precision& stored_as) {
    const bool in_float = request_.assume_float || dump_.position_precision.may_be_float() ||
                          stored_as.may_be_float();
    dump_.rounding = in_float ? 0x1p-24 : 0x1p-53;
    std::vector<Prediction> predictions(table_.size());
    std::vector<std::vector<Near>> scratch(team_.size());
    team_.for_each(cells_.tiles().size(), [&](std::size_t tile, std::size_t worker) {
      std::vector<Near> near = std::move(scratch[worker]);
      for (Index k = cells_.tiles()[tile].begin; k < cells_.tiles()[tile].end; ++k) {
        const Index i = cells_.order()[k];
        if (i >= table_.size()) continue;
        near.clear();
        for (const Index other : lists_.of(k)) {
          near.push_back(near_of(dump_, i, cells_.order()[other]));
        }
        predictions[i] = predict(dump_, field, stated_, i, near, {&stored_as});
      }
      scratch[worker] = std::move(near);
    });
    return predictions;
  }

  void set_pressure_factors() {
    const Observed pressure = observed(Quantity::pressure, 1);
    const Observed density = observed(Quantity::density, 1);
    std::vector<Prediction> ours;
    if (!table_.has(Quantity::density)) ours = predict_all(DumpField::density, force_->precision);
    dump_.pressure_factor = dump_.pressure_factor_error = Field<double>(dump_.position.size());
    for (std::size_t i = 0; i < table_.size(); ++i) {
      const double p = pressure.values.x[i];
      const double rho = ours.empty() ? density.values.x[i] : ours[i].value.x;
      const double rho_error = ours.empty() ? density.precision.rounding(rho) : ours[i].tolerance;
      dump_.pressure_factor[i] = p / (rho * rho);
      dump_.pressure_factor_error[i] =
          (pressure.precision.rounding(p) + 2 * std::abs(p * rho_error / rho)) / (rho * rho);
    }
  }

  void judge(DumpField field, const Observed& theirs) {
    const std::vector<Prediction> ours = predict_all(field, theirs.precision);
    std::vector<ParticleDifference> differences;
    differences.reserve(ours.size());
    std::vector<Index> judged, wrong;
    std::vector<double> relative_tolerances;
    for (Index i = 0; i < ours.size(); ++i) {
      if (request_.skip_near_walls && ours[i].touches_wall) continue;
      differences.push_back(difference_of(table_.id[i], position_[i], ours[i].neighbours,
                                          theirs.values[i], ours[i].value, ours[i].tolerance));
      judged.push_back(i);
      if (!(differences.back().error <= ours[i].tolerance)) wrong.push_back(i);
      if (field == DumpField::density) {
        relative_tolerances.push_back(ours[i].tolerance / ours[i].value.x);
      }
    }
    add_field(result_.comparison, name_of(field), std::move(differences));
    if (field == DumpField::density) {
      result_.comparison.checks.push_back({"density-tolerance",
                                           percentile(relative_tolerances, 0.5), coarsest_tolerance,
                                           "fraction"});
    }
    if (result_.precision.empty()) {
      result_.precision = "positions: " + dump_.position_precision.describe();
    }
    if (field != DumpField::neighbours) {
      result_.precision += fmt::format("; {}: {}", name_of(field), theirs.precision.describe());
    }
    if (wrong.empty()) return;

    const Diagnosis diagnosis =
        diagnose(gather(field, theirs, judged, wrong), stated_, {request_.dt, found_lag_});
    if (diagnosis.hypothesis.lag != stated_.lag) found_lag_ = diagnosis.hypothesis.lag;
    result_.findings.insert(result_.findings.end(), diagnosis.findings.begin(),
                            diagnosis.findings.end());
  }

  Evidence gather(DumpField field, const Observed& theirs, const std::vector<Index>& judged,
                  const std::vector<Index>& wrong) {
    Evidence evidence{dump_, field, theirs.precision, {}};
    std::set<Index> taken;
    const auto take = [&](const std::vector<Index>& from, std::size_t most, bool typical) {
      for (std::size_t k = 0; k < std::min(most, from.size()); ++k) {
        // Steps of the golden ratio never fall in step with a lattice's rows.
        const double share = std::fmod(static_cast<double>(k) * 0.6180339887498949, 1.0);
        const Index i =
            from[from.size() <= most
                     ? k
                     : static_cast<std::size_t>(share * static_cast<double>(from.size()))];
        if (taken.insert(i).second) {
          evidence.particles.push_back({i, theirs.values[i], {}, 0, typical});
        }
      }
    };
    take(judged, typical_examined, true);
    take(wrong, wrong_examined, false);
    const double reach = widest_support * request_.conventions.support;
    team_.for_each(evidence.particles.size(), [&](std::size_t k, std::size_t /*worker*/) {
      Evidence::Particle& particle = evidence.particles[k];
      const Vec3d x_i = dump_.position[particle.i];
      for (Index j = 0; j < dump_.position.size(); ++j) {
        const Vec3d x_ij = x_i - dump_.position[j];
        if (dot(x_ij, x_ij) >= reach * reach || j == particle.i) continue;
        particle.near.push_back(near_of(dump_, particle.i, j));
        particle.fastest_approach =
            std::max(particle.fastest_approach, length(particle.near.back().v_ij));
      }
      std::sort(particle.near.begin(), particle.near.end(),
                [](const Near& a, const Near& b) { return a.distance < b.distance; });
    });
    return evidence;
  }

  const ParticleTable& table_;
  const ValidationRequest& request_;
  VectorField<double> position_;
  Plane plane_;
  Team team_;
  Hypothesis stated_;
  CellList cells_;
  scalar::NeighbourList lists_;
  Dump dump_;
  std::optional<Observed> force_;
  std::optional<double> found_lag_;
  Validation result_;
};

}  // namespace

std::vector<Quantity> validated_quantities() {
  return {Quantity::vx,          Quantity::vy,          Quantity::vz,
          Quantity::density,     Quantity::pressure,    Quantity::neighbours,
          Quantity::pressure_ax, Quantity::pressure_ay, Quantity::pressure_az};
}

Validation validate(const ParticleTable& table, const ValidationRequest& request) {
  require_memory_for(static_cast<double>(table.size()));
  return Validator(table, request).run();
}

}  // namespace sphbench
