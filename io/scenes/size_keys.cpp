#include "io/scenes/size_keys.hpp"

#include <cmath>

#include "io/text/json_object.hpp"

namespace sphbench {
namespace {

constexpr NumberRange spacing_range{2e-6, 2e4}, count_range{1, 1e18};
// A file that gives no spacing is checked for faults at this many spacings to its length.
constexpr double trial_layers = 20;

std::size_t read_count(JsonObject& size, const std::string& key) {
  const double count = size.required_number(key, count_range);
  if (count != std::floor(count)) size.fail(key, "must be a whole number");
  return static_cast<std::size_t>(count);
}

}  // namespace

void read_size_keys(JsonObject& root, ScenePlan& plan) {
  plan.any_dim = root.flag("any_dim").value_or(false);
  plan.full_only = root.flag("full_only").value_or(false);
  if (!root.has("size")) {
    plan.spacing = root.required_number("spacing", spacing_range);
    plan.full_spacing = root.number("full_spacing", spacing_range).value_or(plan.spacing);
    return;
  }
  for (const char* key : {"spacing", "full_spacing"}) {
    if (root.number(key, spacing_range)) root.fail(key, "and size exclude each other");
  }
  JsonObject object = root.object("size");
  CountedSize& size = plan.size.emplace();
  size.length = object.required_number("length", spacing_range);
  size.particles = read_count(object, "particles");
  size.full_particles =
      object.has("full_particles") ? read_count(object, "full_particles") : size.particles;
  object.require_all_read();
  plan.spacing = plan.full_spacing = size.length / trial_layers;
}

}  // namespace sphbench
