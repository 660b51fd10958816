#pragma once

// A caller's arrays as the tables that files are read into.

#include "io/particles/particle_table.hpp"
#include "sphbench/sphbench.hpp"

namespace sphbench::api {

/// Throws InputError for unequal lengths or a position that is not finite.
ParticleTable table_of(const Frame& frame, const std::string& name);
/// A stage's result.
ParticleTable table_of(const Array& array, const std::string& name);

/// Throws DataError. In a table with types, the judge looks only at the fluid's values.
void require_finite_values(const ParticleTable& table);
/// Throws InputError unless it has the same shape.
void require_shape_of(const Array& expected, const Array& given, const std::string& name);

/// A table's messages count rows from 1. This names the particle by its index instead.
std::string with_indices(std::string message);

}  // namespace sphbench::api
