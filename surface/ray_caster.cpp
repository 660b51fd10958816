#include "surface/ray_caster.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/base/mat3.hpp"
#include "surface/guarded_loop.hpp"

namespace sphbench::surface {
namespace {

using Colour = Vec3<float>;

constexpr int rays_across_pixel = 2;
// Rows of rays in one item of parallel work.
constexpr int band_rows = 16 * rays_across_pixel;
constexpr double box_share_of_picture = 0.94;
constexpr float no_hit = -std::numeric_limits<float>::infinity();

constexpr Colour paper{1, 1, 1}, water{0.16F, 0.50F, 0.86F};
constexpr std::array<Colour, 3> box_sides{
    {{0.90F, 0.91F, 0.92F}, {0.84F, 0.85F, 0.87F}, {0.94F, 0.945F, 0.955F}}};

template <class T>
Vec3<T> unit(const Vec3<T>& v) {
  return (1 / length(v)) * v;
}

/// Its coordinates count rays: right, down, and towards the viewer. Ray (i, j) passes through the
/// whole numbers (i, j).
class Camera {
 public:
  Camera(const View& view, bool flat) : centre_(0.5 * (view.low + view.high)) {
    const Vec3d towards_viewer = unit(flat ? Vec3d{0, 0, 1} : Vec3d{0.45, 0.45, 1});
    const Vec3d right = unit(cross(Vec3d{0, 1, 0}, towards_viewer));
    axes_ = {right, cross(right, towards_viewer), towards_viewer};
    const Vec3d size = view.high - view.low;
    const auto extent = [&](const Vec3d& axis) {
      return std::abs(axis.x * size.x) + std::abs(axis.y * size.y) + std::abs(axis.z * size.z);
    };
    const double pixel = std::max(extent(axes_.x) / view.width, extent(axes_.y) / view.height);
    scale_ = box_share_of_picture * rays_across_pixel / (pixel > 0 ? pixel : 1);
    middle_ =
        0.5 * Vec3d{rays_across_pixel * view.width - 1.0, rays_across_pixel * view.height - 1.0, 0};
  }

  double rays_per_metre() const { return scale_; }
  Vec3d turned(const Vec3d& direction) const { return axes_ * direction; }
  Vec3d project(const Vec3d& x) const { return scale_ * turned(x - centre_) + middle_; }

 private:
  Vec3d centre_, middle_;
  Mat3d axes_;
  double scale_ = 1;
};

struct Hit {
  float nearness = no_hit;
  /// The normal at the mesh, or the colour of the background.
  Vec3<float> value = paper;
};

Colour shade(const Vec3<float>& normal) {
  static const Vec3<float> light = unit(Vec3<float>{-0.45F, -0.7F, 0.6F});
  static const Vec3<float> halfway = unit(light + Vec3<float>{0, 0, 1});
  const Vec3<float> n = (1 / std::max(length(normal), 1e-6F)) * normal;
  // Light that wraps round keeps the shape readable on the far side.
  const float diffuse = 0.5F + 0.5F * dot(n, light);
  float gloss = std::max(dot(n, halfway), 0.0F);
  for (int squaring = 0; squaring < 6; ++squaring) gloss *= gloss;
  return (0.3F + 0.85F * diffuse * diffuse) * water + 0.45F * gloss * paper;
}

/// The rays of some rows of the picture.
class Band {
 public:
  Band(int first_row, int rows, int columns)
      : first_row_(first_row),
        rows_(rows),
        columns_(columns),
        hits_(static_cast<std::size_t>(rows * columns)) {}

  /// Calls visit(hit, weights) for each ray that meets the triangle, with the barycentric weights
  /// of that place. Only the rays through its bounding box are tried.
  template <class Visit>
  void intersect(const Vec3d& a, const Vec3d& b, const Vec3d& c, const Visit& visit) {
    const double area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    if (area == 0) return;
    const auto [left, right] = rays_between(a.x, b.x, c.x, 0, columns_);
    const auto [top, bottom] = rays_between(a.y, b.y, c.y, first_row_, first_row_ + rows_);
    const double inverse = 1 / area;
    for (int j = top; j < bottom; ++j) {
      Hit* row = hits_.data() + (j - first_row_) * columns_;
      for (int i = left; i < right; ++i) {
        // Exactly opposite for the two triangles of an edge, so no ray slips between them.
        const auto weight = [&](const Vec3d& p, const Vec3d& q) {
          return inverse * ((p.x - i) * (q.y - j) - (p.y - j) * (q.x - i));
        };
        const Vec3d weights{weight(b, c), weight(c, a), weight(a, b)};
        if (std::min({weights.x, weights.y, weights.z}) >= 0) visit(row[i], weights.as<float>());
      }
    }
  }

  void develop(bool flat, Image& image) const {
    std::uint8_t* out =
        &image.rgb[3 * static_cast<std::size_t>(first_row_ / rays_across_pixel * image.width)];
    for (int j = 0; j < rows_; j += rays_across_pixel) {
      for (int i = 0; i < columns_; i += rays_across_pixel) {
        Colour sum;
        for (int ray = 0; ray < rays_across_pixel * rays_across_pixel; ++ray) {
          const int index = (j + ray / rays_across_pixel) * columns_ + i + ray % rays_across_pixel;
          const Hit& hit = hits_[static_cast<std::size_t>(index)];
          sum += hit.nearness == no_hit ? hit.value : (flat ? water : shade(hit.value));
        }
        for (const float channel : {sum.x, sum.y, sum.z}) {
          const float mean = channel / (rays_across_pixel * rays_across_pixel);
          *out++ = static_cast<std::uint8_t>(std::min(256 * mean, 255.0F));
        }
      }
    }
  }

  /// The first and one past the last whole number among three coordinates, from `first` to `end`.
  static std::pair<int, int> rays_between(double a, double b, double c, int first, int end) {
    // Counted from one before `first`, so that truncation rounds down.
    const auto after = [&](double x) {
      return first + static_cast<int>(std::clamp<double>(x - first + 1, 0, end - first));
    };
    return {after(std::min({a, b, c}) - 1e-6), after(std::max({a, b, c}))};
  }

 private:
  int first_row_, rows_, columns_;
  std::vector<Hit> hits_;
};

void draw_box(const View& view, const Camera& camera, Band& band) {
  for (int axis = 0; axis < 3; ++axis) {
    if (view.open[axis]) continue;
    const auto corner = [&](bool along_first, bool along_second) {
      Vec3d x = view.low;
      if (along_first) x[(axis + 1) % 3] = view.high[(axis + 1) % 3];
      if (along_second) x[(axis + 2) % 3] = view.high[(axis + 2) % 3];
      return camera.project(x);
    };
    for (const bool half : {false, true}) {
      band.intersect(corner(false, false), corner(half, !half), corner(true, true),
                     [&](Hit& hit, const Vec3<float>& /*weights*/) {
                       hit.value = box_sides[static_cast<std::size_t>(axis)];
                     });
    }
  }
}

}  // namespace

double scale_of(const View& view, bool flat) {
  return Camera(view, flat).rays_per_metre() / rays_across_pixel;
}

Image cast_rays(const Mesh& mesh, const View& view, Team& team) {
  const bool flat = mesh.thickness > 0;
  const Camera camera(view, flat);
  std::vector<Vec3d> seen(mesh.vertices.size());
  std::vector<Vec3<float>> normals = vertex_normals(mesh);
  for (std::size_t v = 0; v < seen.size(); ++v) {
    seen[v] = camera.project(mesh.vertices[v]);
    normals[v] = camera.turned(normals[v].as<double>()).as<float>();
  }

  const int rows = rays_across_pixel * view.height;
  std::vector<std::vector<Index>> in_band(static_cast<std::size_t>((rows - 1) / band_rows + 1));
  for (Index t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.triangles[t];
    // The mesh is closed, so a ray first hits a triangle that faces it. The picture's y runs down.
    if (cross(seen[b] - seen[a], seen[c] - seen[a]).z >= 0) continue;
    const auto [top, bottom] = Band::rays_between(seen[a].y, seen[b].y, seen[c].y, 0, rows);
    for (int row = top; row < bottom; row += band_rows - row % band_rows) {
      in_band[static_cast<std::size_t>(row / band_rows)].push_back(t);
    }
  }

  Image image{view.width, view.height, {}};
  image.rgb.resize(3 * static_cast<std::size_t>(view.width * view.height));
  for_each_guarded(team, in_band.size(), [&](std::size_t number, std::size_t /*worker*/) {
    const int first_row = static_cast<int>(number) * band_rows;
    Band band(first_row, std::min(band_rows, rows - first_row), rays_across_pixel * view.width);
    draw_box(view, camera, band);
    for (const Index t : in_band[number]) {
      const std::array<Index, 3>& v = mesh.triangles[t];
      const Vec3<float> nearnesses = Vec3d{seen[v[0]].z, seen[v[1]].z, seen[v[2]].z}.as<float>();
      band.intersect(seen[v[0]], seen[v[1]], seen[v[2]], [&](Hit& hit, const Vec3<float>& w) {
        const float nearness = dot(w, nearnesses);
        if (nearness <= hit.nearness) return;
        hit = {nearness, w.x * normals[v[0]] + w.y * normals[v[1]] + w.z * normals[v[2]]};
      });
    }
    band.develop(flat, image);
  });
  return image;
}

}  // namespace sphbench::surface
