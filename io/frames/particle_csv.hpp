#pragma once

#include <cstdint>
#include <filesystem>

#include <string_view>
#include <utility>
#include <vector>

#include "kernels/base/field.hpp"

namespace sphbench {

using CsvColumn = std::pair<std::string_view, const Field<double>*>;

/// Writes `id` and then the columns, with every digit that it takes to read them back.
void write_particle_csv(const std::filesystem::path& path, const std::vector<std::int64_t>& id,
                        const std::vector<CsvColumn>& columns);

}  // namespace sphbench
