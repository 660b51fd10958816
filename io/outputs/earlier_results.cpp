#include "io/outputs/earlier_results.hpp"

#include <fnmatch.h>

#include <system_error>

#include "io/outputs/destination.hpp"
#include "io/outputs/interrupts.hpp"

namespace sphbench {

namespace fs = std::filesystem;

constexpr const char* set_aside_extension = ".sphbench-old";

fs::path set_aside_name(const fs::path& output) {
  return output.string() + set_aside_extension;
}

void set_aside(const fs::path& output) {
  using Kind = Destination::Kind;
  const Destination destination = destination_of(output);
  if (destination.kind != Kind::own_file && destination.kind != Kind::shared_file) return;
  const fs::path aside = set_aside_name(output);
  const HeldSignals held;
  std::error_code error;
  const bool is_movable = destination.kind == Kind::own_file && destination.path == output;
  if (is_movable) fs::rename(output, aside, error);
  // A mounted file does not move either. An empty one was set aside before.
  if ((!is_movable || error) && fs::file_size(output, error) > 0 && !error) {
    fs::remove(aside, error);
    if (fs::copy_file(output, aside, error)) fs::resize_file(output, 0, error);
  }
  // Another shard of a sweep may have been quicker.
  if (error && error != std::errc::no_such_file_or_directory) {
    throw std::system_error(error, "cannot write " + output.string());
  }
}

std::vector<fs::path> table_files(const fs::path& out) {
  std::vector<fs::path> files;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(out / "tables", absent)) {
    fs::path file = entry.path();
    if (file.extension() == set_aside_extension) file.replace_extension();
    if (fnmatch("table-[0-9][0-9]*.csv", file.filename().c_str(), 0) == 0) files.push_back(file);
  }
  return files;
}

void set_aside_reports(const fs::path& out) {
  for (const char* name : report_names) set_aside(out / name);
  for (const fs::path& table : table_files(out)) set_aside(table);
}

void set_aside_results(const fs::path& out) {
  const HeldSignals held;
  set_aside_reports(out);
  set_aside(out / "results.json");
}

}  // namespace sphbench
