#include "io/frames/particle_csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include "io/outputs/output_file.hpp"

namespace sphbench {

void write_particle_csv(const std::filesystem::path& path, const std::vector<std::int64_t>& id,
                        const std::vector<CsvColumn>& columns) {
  OutputFile file(path);
  std::string line = "id";
  for (const auto& [name, values] : columns) line += fmt::format(",{}", name);
  file.write(line + '\n');
  for (std::size_t row = 0; row < id.size(); ++row) {
    line = std::to_string(id[row]);
    for (const auto& [name, values] : columns) {
      fmt::format_to(std::back_inserter(line), FMT_COMPILE(",{}"), (*values)[row]);
    }
    file.write(line += '\n');
  }
  file.commit();
}

}  // namespace sphbench
