#pragma once

// Text files that hold a series of frames. A frame is parsed only when it is read, so one that is
// cut short at the end of a file spoils no other.

#include "io/particles/contents.hpp"

namespace sphbench {

bool is_lammps_dump(std::string_view text);
Contents lammps_contents(const SharedFile& file);

bool is_tecplot(std::string_view text);
Contents tecplot_contents(const SharedFile& file);

/// Empty if the text does not start as XYZ does.
std::optional<Contents> xyz_contents(const SharedFile& file);

}  // namespace sphbench
