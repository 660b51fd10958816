#include "solvers/matter/matter.hpp"

#include <sstream>

#include "kernels/scalar/smoothing.hpp"
#include "solvers/geometry/images.hpp"
#include "solvers/matter/stress.hpp"
#include "solvers/setup/lattice.hpp"
#include "solvers/stepping/dynamics.hpp"
#include "solvers/stepping/simulation.hpp"

namespace sphbench {
namespace {

double strength_of(const Load& load, double time) {
  const auto rise = [&](double since) {
    const double u = since <= 0 ? 0 : (since < load.ramp ? since / load.ramp : 1);
    return u * u * (3 - 2 * u);
  };
  return rise(time - load.start) - rise(time - load.stop);
}

/// The sum of volume times the heat kernel's Laplacian times r^power, inside a lattice.
double laplacian_moment(const Conventions& c, int power) {
  const scalar::Kernel<scalar::Viscous, double> kernel(c);
  return c.cell_volume() * lattice_sum(c, c.spacing, [&](double r) {
           return kernel.laplacian(r) * std::pow(r, power);
         });
}

double stable_heat_step(const Scene& scene) {
  return scene.least_mass_ratio() / (scene.heat_diffusion * laplacian_moment(scene.conventions, 0));
}

StepLimit matter_step_limit(const Scene& scene) {
  // Half of what is stable in a lattice, since loose ends weigh more.
  double limit = 0.5 * stable_heat_step(scene);
  for (const Material& material : scene.materials) {
    if (!material.solid ||
        (material.solid->rigid && material.solid->solid_point >= material.solid->melting_point))
      continue;
    limit = std::min(
        limit, 0.4 * scene.conventions.spacing / sound_speed_in(*material.solid, material.density));
    // The corrected form damps over its short bonds, and half a step late.
    if (scene.elasticity == Elasticity::corrected && material.solid->viscosity > 0)
      limit = std::min(limit,
                       0.05 * std::pow(scene.conventions.spacing, 2) / material.solid->viscosity);
  }
  return {limit, "the solid's stiffness or the heat"};
}

}  // namespace

double implied_diffusivity(const Scene& scene) {
  return scene.heat_diffusion * laplacian_moment(scene.conventions, 2) /
         (2 * scene.conventions.dim);
}

template <class Real>
Matter<Real>::Matter(Dynamics<Real>& dynamics, const RunSetup& setup)
    : fluid_(dynamics.fluid),
      filling_(setup.initial.filling),
      material_(setup.initial.material),
      place_(fluid_.size()),
      first_position_(setup.initial.position),
      phase_(fluid_.size()),
      bonds_(fluid_.size(), setup.scene.conventions, setup.scene.elasticity),
      elastic_(fluid_, bonds_),
      stable_heat_step_(stable_heat_step(setup.scene)) {
  for (const ParticleSet& set : setup.scene.particle_sets) fillings_.push_back(set.filling);
  for (const FluidBlock& block : setup.scene.blocks) fillings_.push_back(block.filling);
  if (setup.scene.is_mixture()) dynamic_viscosity_ = &fluid_.fields.named("dynamic-viscosity");
  loads_.resize(fillings_.size());
  fluid_.fields.add_persistent("temperature", temperature_, {.shown = Shown::as_real});
  fluid_.fields.add_persistent("lost-warmth", lost_warmth_);
  fluid_.fields.add_scratch("warming", warming_);
  for (Index id = 0; id < filling_.size(); ++id) {
    if (filling_of(id).fixed) fixed_.push_back(id);
  }
  if (!setup.scene.has_solid_matter()) return;
  fluid_.fields.add_scratch("is-solid", fluid_.is_solid);
  if (setup.scene.elasticity == Elasticity::corrected) kin_.emplace(fluid_);
}

template <class Real>
void Matter<Real>::prepare() {
  for (Index i = 0; i < fluid_.size(); ++i) {
    const Index id = fluid_.id[i];
    temperature_[i] = static_cast<Real>(filling_of(id).temperature);
    phase_[id] = phase_at(id, temperature_[i]);
    soften(i);
  }
  for (Index id = 0; id < fluid_.size(); ++id) {
    if (phase_[id] == Phase::liquid) continue;
    const Filling& own = filling_of(id);
    const Mat3d turn_back = rotation_by(-own.turned);
    for (const Index j : fluid_.neighbourhood().fluid_neighbours(place_[id])) {
      const Index other = fluid_.id[j];
      const bool same_object = filling_[other] == filling_[id] ||
                               (!own.object.empty() && own.object == filling_of(other).object);
      if (same_object && phase_[other] != Phase::liquid)
        bonds_.join(id, other, turn_back * from_to(place_[id], j));
    }
  }
  regroup();
  elastic_.compute(0);
  for (const Index id : fixed_) fluid_.velocity.set(place_[id], {});
}

template <class Real>
const Material& Matter<Real>::material_of(Index id) const {
  static const Material water;
  const std::vector<Material>& materials = fluid_.scene.materials;
  return materials.empty() ? water : materials[material_.empty() ? 0 : material_[id]];
}

template <class Real>
Vec3d Matter<Real>::from_to(std::size_t i, std::size_t j) const {
  return (fluid_.position[j] - fluid_.position[i]).template as<double>();
}

// Solenthaler, figure 5.5.
template <class Real>
typename Matter<Real>::Phase Matter<Real>::phase_at(Index id, double temperature) const {
  const std::optional<SolidState>& solid = material_of(id).solid;
  if (!solid || temperature >= solid->melting_point) return Phase::liquid;
  return solid->rigid && temperature <= solid->solid_point ? Phase::rigid : Phase::elastic;
}

/// Between the two points, modulus and viscosity go linearly from the solid's to the liquid's.
template <class Real>
void Matter<Real>::soften(std::size_t i) {
  const Index id = fluid_.id[i];
  const Material& material = material_of(id);
  if (!material.solid) return;
  const SolidState& solid = *material.solid;
  double firmness = phase_[id] == Phase::liquid ? 0 : 1;
  if (phase_[id] == Phase::elastic && temperature_[i] > solid.solid_point) {
    firmness = (solid.melting_point - temperature_[i]) / (solid.melting_point - solid.solid_point);
  }
  elastic_.solid[id] = phase_[id] == Phase::elastic ? &solid : nullptr;
  elastic_.young[id] = firmness * solid.young;
  // The fluid's viscosity would brake a rigid turn, so the corrected form damps its strain instead.
  elastic_.viscosity[id] = firmness * solid.viscosity * material.density;
  const double nu =
      material.viscosity + firmness * ((kin_ ? 0 : solid.viscosity) - material.viscosity);
  (*dynamic_viscosity_)[i] =
      static_cast<Real>(fluid_.mass_ratio[i] * fluid_.scene.conventions.rest_density * nu);
}

template <class Real>
void Matter<Real>::add_acceleration() {
  const bool is_elastic = std::find(phase_.begin(), phase_.end(), Phase::elastic) != phase_.end();
  if (is_elastic) elastic_.compute(last_dt_);
  for (std::size_t f = 0; f < fillings_.size(); ++f)
    loads_[f] = strength_of(fillings_[f].load, time_) * fillings_[f].load.acceleration;
  const auto mass = static_cast<Real>(fluid_.scene.conventions.mass);
  fluid_.for_each([&, a = fluid_.acceleration.write()](std::size_t i) {
    const Index id = fluid_.id[i];
    a.add(i, loads_[filling_[id]].template as<Real>());
    if (is_elastic) a.add(i, elastic_.force()[id] / (mass * fluid_.mass_ratio[i]));
    if (!fluid_.is_solid.empty()) fluid_.is_solid[i] = phase_[id] != Phase::liquid ? 1 : 0;
  });
  hold_fixed_particles();
}

template <class Real>
void Matter<Real>::react_to_pressure(const Field<Real>& pressure, const Field<Real>& density,
                                     double /*strength*/) {
  if (kin_) kin_->remove_pressure_force(pressure, density);
  hold_fixed_particles();
}

template <class Real>
void Matter<Real>::hold_fixed_particles() {
  for (const Index id : fixed_) fluid_.acceleration.set(place_[id], {});
}

template <class Real>
void Matter<Real>::after_move(const StepSpan& step) {
  fluid_.team.for_each(rigid_.size(), [&](std::size_t body, std::size_t /*worker*/) {
    for (RigidClump::Member& member : rigid_[body].members)
      member.velocity = fluid_.velocity[place_[member.id]].template as<double>();
    rigid_[body].advance(step.dt);
    for (const RigidClump::Member& member : rigid_[body].members) {
      fluid_.position.set(place_[member.id], member.position.as<Real>());
      fluid_.velocity.set(place_[member.id], member.velocity.as<Real>());
    }
  });
  // Terms that come later may have moved them all the same.
  for (const Index id : fixed_) {
    fluid_.position.set(place_[id], first_position_[id].template as<Real>());
    fluid_.velocity.set(place_[id], {});
  }
  last_dt_ = step.dt;
}

template <class Real>
void Matter<Real>::after_density(Tally& compression) {
  fluid_.for_each([this](std::size_t i) { place_[fluid_.id[i]] = static_cast<Index>(i); });
  if (kin_) compression = kin_->remove_strain_from_density();
  if (!std::exchange(was_restored_, false)) return;
  change_phases();
  gather_rigid_bodies();
}

template <class Real>
void Matter<Real>::after_step(const StepSpan& step) {
  time_ = step.end();
  if (fluid_.scene.heat_diffusion > 0 || !fluid_.scene.heaters.empty()) {
    conduct_heat(step.dt);
    change_phases();
  }
  if (elastic_.take_breaks()) regroup();
}

template <class Real>
void Matter<Real>::conduct_heat(double dt) {
  const Scene& scene = fluid_.scene;
  if (dt > stable_heat_step_) {
    std::ostringstream message;
    message.precision(3);
    message << "t = " << time_ << " s: heat needs a time step under " << stable_heat_step_
            << " s, not " << dt << " s";
    throw BlowUp(message.str());
  }
  if (scene.heat_diffusion > 0) {
    fluid_.run(HeatDiffusion<Real>{temperature_.data(), fluid_.density.data(),
                                   static_cast<Real>(scene.heat_diffusion), warming_.data()});
    fluid_.for_each([this, step = static_cast<Real>(dt)](std::size_t i) {
      const Real rise = lost_warmth_[i] + step * warming_[i] / mass_ratio(i);
      const Real before = temperature_[i];
      temperature_[i] += rise;
      lost_warmth_[i] = rise - (temperature_[i] - before);
    });
  }
  for (const Heater& heater : scene.heaters) {
    if (time_ < heater.start || time_ >= heater.stop) continue;
    fluid_.for_each([&](std::size_t i) {
      if (holds_image(heater.region, fluid_.period, fluid_.position[i].template as<double>()))
        temperature_[i] = static_cast<Real>(heater.temperature);
    });
  }
}

// Solenthaler 5.4.2. In the order of the ids, which no sort changes.
template <class Real>
void Matter<Real>::change_phases() {
  const std::size_t revision = bonds_.revision();
  bool gathers = false;
  for (Index id = 0; id < phase_.size(); ++id) {
    const Index i = place_[id];
    const Phase was = std::exchange(phase_[id], phase_at(id, temperature_[i]));
    soften(i);
    if (phase_[id] == was) continue;
    gathers = gathers || was == Phase::rigid || phase_[id] == Phase::rigid;
    if (phase_[id] == Phase::rigid && was == Phase::elastic) continue;
    // A rigid particle's bonds have turned with its body, so it takes them afresh as it softens.
    std::vector<Index> partners;
    if (was == Phase::liquid) partners = fluid_.neighbourhood().fluid_neighbours(i);
    for (Index k = 0; phase_[id] != Phase::liquid && k < bonds_.count(id); ++k)
      partners.push_back(place_[bonds_.other(id, k)]);
    bonds_.part_from_all(id);
    elastic_.forget_plastic_strain(id);
    for (const Index j : partners) {
      if (phase_[fluid_.id[j]] != Phase::liquid) bonds_.join(id, fluid_.id[j], from_to(i, j));
    }
  }
  if (gathers) gather_rigid_bodies();
  if (kin_ && bonds_.revision() != revision) kin_->regroup(solid_bodies());
}

template <class Real>
std::vector<Index> Matter<Real>::solid_bodies() const {
  std::vector<bool> is_solid(phase_.size());
  for (std::size_t id = 0; id < phase_.size(); ++id) is_solid[id] = phase_[id] != Phase::liquid;
  return bonds_.groups(is_solid);
}

template <class Real>
void Matter<Real>::regroup() {
  gather_rigid_bodies();
  if (kin_) kin_->regroup(solid_bodies());
}

template <class Real>
void Matter<Real>::gather_rigid_bodies() {
  std::vector<bool> is_rigid(phase_.size());
  for (std::size_t id = 0; id < phase_.size(); ++id) is_rigid[id] = phase_[id] == Phase::rigid;
  const std::vector<Index> group = bonds_.groups(is_rigid);
  rigid_.clear();
  for (Index id = 0; id < group.size(); ++id) {
    if (group[id] == 0) continue;
    if (group[id] > rigid_.size()) rigid_.emplace_back();
    rigid_[group[id] - 1].members.push_back(
        {id, fluid_.mass_ratio[place_[id]], fluid_.position[place_[id]].template as<double>()});
  }
  std::erase_if(rigid_, [](const RigidClump& body) { return body.members.size() < 2; });
}

template <class Real>
void Matter<Real>::describe(Particles& particles) const {
  MatterState& state = particles.matter.emplace();
  state.first_position = first_position_;
  state.temperature = particles.other("temperature");
  state.stress.resize(fluid_.size());
  for (Index id = 0; id < fluid_.size(); ++id) {
    if (phase_[id] == Phase::elastic) state.stress[id] = elastic_.stress()[id];
    // Rigid bodies answer for their own mass, so one that kept a molten particle would show.
    const bool in_clump = phase_[id] == Phase::rigid && [&] {
      for (Index k = 0; k < bonds_.count(id); ++k) {
        if (phase_[bonds_.other(id, k)] == Phase::rigid) return true;
      }
      return false;
    }();
    if (!in_clump) state.mass += mass_ratio(place_[id]);
  }
  for (const RigidClump& body : rigid_) {
    for (const RigidClump::Member& member : body.members) state.mass += member.mass;
  }
  state.mass *= fluid_.scene.conventions.mass;
  state.body = solid_bodies();
  particles.add_column("stress", false) = state.stress;
  particles.add_column("body", true).assign(state.body.begin(), state.body.end());
}

template <class Real>
void Matter<Real>::restore(const Particles& particles) {
  for (std::size_t i = 0; particles.matter && i < fluid_.size(); ++i)
    temperature_[i] = static_cast<Real>(particles.matter->temperature[fluid_.id[i]]);
  was_restored_ = true;
  last_dt_ = 0;
}

template <class Real>
void Matter<Real>::keep(const Archive& archive) {
  archive.require(fluid_.size() == phase_.size(), "phase");
  archive("time", time_);
  Field<Index> phases(phase_.size());
  for (std::size_t id = 0; id < phases.size(); ++id) phases[id] = static_cast<Index>(phase_[id]);
  archive.array("phase", phases, phase_.size());
  for (Index id = 0; archive.is_loading() && id < phases.size(); ++id) {
    const std::optional<SolidState>& solid = material_of(id).solid;
    if (phases[id] > static_cast<Index>(solid ? Phase::rigid : Phase::liquid))
      archive.require(false, "phase");
    phase_[id] = static_cast<Phase>(phases[id]);
    elastic_.solid[id] = phase_[id] == Phase::elastic ? &*solid : nullptr;
  }
  bonds_.keep(archive.part("bonds"));
  elastic_.keep(archive.part("elastic"));
  if (kin_) archive("last-dt", last_dt_);
  keep_rigid_bodies(archive.part("rigid"));
}

template <class Real>
void Matter<Real>::keep_rigid_bodies(const Archive& archive) {
  Field<Index> body;
  Field<Index> id;
  std::vector<double> mass;
  std::vector<Vec3d> position;
  for (Index b = 0; b < rigid_.size(); ++b) {
    for (const RigidClump::Member& member : rigid_[b].members) {
      body.push_back(b);
      id.push_back(member.id);
      mass.push_back(member.mass);
      position.push_back(member.position);
    }
  }
  archive.indices("id", id, fluid_.size());
  archive.indices("body", body, id.size());
  archive.require(body.size() == id.size(), "body");
  archive.array("mass", mass, id.size());
  archive.array("position", position, id.size());
  if (!archive.is_loading()) return;
  rigid_.clear();
  for (std::size_t k = 0; k < id.size(); ++k) {
    if (body[k] >= rigid_.size()) rigid_.resize(body[k] + 1);
    rigid_[body[k]].members.push_back({id[k], mass[k], position[k]});
  }
}

extern constinit const TermEntry matter_term = term_entry<Matter>(
    "matter", [](const RunSetup& setup) { return setup.scene.has_matter(); }, matter_step_limit);

}  // namespace sphbench
