// Apart from series.cpp, which the pass checks use without the library of results.

#include "verification/probes/series.hpp"

namespace sphbench {

Line line_of(const RunRecord& run, const std::string& name, double time_scale, double value_scale) {
  Line line{run.label(), run.solver, "line"};
  const std::vector<double> values = samples_from(run.series, name, 0);
  for (std::size_t k = 0; k < values.size(); ++k) {
    line.add(time_scale * run.series.at("time")[k], value_scale * values[k]);
  }
  return line;
}

}  // namespace sphbench
