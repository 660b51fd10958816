#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "verification/verdicts/description.hpp"

namespace sphbench {
namespace {

/// A function of another support, in units of the port's.
Line curve(Line line, const Radial& radial, double stretch, int power, double from, int points) {
  for (int k = 0; k <= points; ++k) {
    const double u = from + (1 - from) * k / points;
    line.add(u, u < stretch || stretch == 1 ? radial(u / stretch) / std::pow(stretch, power) : 0);
  }
  return line;
}

}  // namespace

Chart radial_chart(const Reading& reading, int dim, const std::optional<Radial>& expected) {
  const Formula& f = reading.formula;
  const Formula& published = reading.nearest_published;
  const bool is_slope = f.uses_slope();
  const int power = dim + (is_slope ? 1 : 0);
  Chart chart{is_slope ? "The slope that the force uses" : "The kernel that the density uses",
              "r / H", fmt::format("{} H^{}", is_slope ? "dW/dr" : "W", power)};
  const auto add_published = [&](const Radial& radial, double stretch, const char* role) {
    const std::string name =
        radial.is_named() ? std::string(name_of(kernel_names, radial.kernel())) : "unnamed";
    // Lines take the colours that solvers have in other plots.
    const Line line{name + role, chart.lines.empty() ? "wcsph" : "iisph",
                    chart.lines.empty() ? "line" : "dashes"};
    chart.lines.push_back(curve(line, radial, stretch, power, 0, 100));
  };
  const Radial nearest(is_slope ? Radial::Kind::slope : Radial::Kind::value,
                       published.radial.kernel(), dim);
  add_published(nearest, published.support / f.support, f.radial.is_named() ? "" : ", the nearest");
  if (expected && !expected->is(nearest.kernel())) add_published(*expected, 1, ", as expected");
  Line port = curve({"the port, where it has pairs", "", "hollow"}, f.radial, 1, power,
                    std::min(reading.closest_pair, 0.99), 30);
  for (double& value : port.y) value *= f.scale < 0 ? -1 : 1;
  chart.lines.push_back(std::move(port));
  return chart;
}

}  // namespace sphbench
