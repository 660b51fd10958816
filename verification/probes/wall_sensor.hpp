#pragma once

#include <string>
#include <vector>

#include "verification/probes/wetted_surface.hpp"

namespace sphbench {

/// The pressure at a point on a wall: the normal force on the wall particles around it, over the
/// area that they stand for.
///
/// A piece of the surface loads the particles near it in proportion to the
/// kernel, which gives each particle's area at corners, edges and curves and for any number of
/// layers. The particles are weighted so that a pressure that is linear along the wall reads
/// exactly, also where a corner leaves only half of the patch.
class WallSensor {
 public:
  /// `strength` is that of the solver's pressure force, against the symmetric one.
  WallSensor(std::string name, const Scene& scene, const WettedSurface& surface,
             const WallSite& site, double strength);

  const std::string& name() const { return name_; }
  bool turns() const { return body_.has_value(); }

  /// Weighs the wall particles, given where they start.
  void attach(const VectorField<double>& position, const Field<Index>& solid,
              const InitialState& initial);
  /// What it reads of these forces or impulses on the wall particles. 0 where it is dry.
  double of(const VectorField<double>& load, const std::vector<BodyState>& poses) const;

  /// Fluid may push the same particles from behind, so their load does not tell the faces apart.
  bool is_on_thin_wall() const { return is_thin_; }
  /// For such a wall: what the fluid on the sensor's side alone exerts.
  double from_fluid(const Particles& particles) const;

 private:
  struct WallParticle {
    Index id;
    /// From the site, at time zero.
    Vec3d offset;
    Index solid = no_solid;
    double volume = 1;
    /// The normal area that it has from the sensor's face, and from any other.
    double own_area = 0, other_area = 0;
    /// Of each of those areas, the integrals of basis_at().
    Vec3d own_moments{}, other_moments{};
    bool is_in_corner = false;
    /// Over an area.
    double weight = 0;
  };

  /// 1, and the two coordinates along the wall in spacings.
  Vec3d basis_at(const Vec3d& offset) const;
  double window_at(const Vec3d& offset) const;
  bool makes_corner(const SurfaceElement& element) const;
  void gather(const VectorField<double>& position, const Field<Index>& solid);
  void find_volumes(const InitialState& initial);
  void share_out_areas();
  void weigh();
  double push_of(const Vec3d& offset) const;

  std::string name_;
  const Scene* scene_;
  WallSite site_;
  double strength_;
  std::optional<std::size_t> body_;
  std::array<Vec3d, 2> tangents_;
  /// Of the patch, in spacings.
  double radius_ = 0;
  std::vector<SurfaceElement> elements_;
  std::vector<WallParticle> particles_;
  bool is_thin_ = false;
};

}  // namespace sphbench
