// libFuzzer's entry for every reader of users' files. SPHBENCH_READER names the one to try. A
// reader may return or throw InputError; anything else is a finding.

#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "io/benchmark_file.hpp"
#include "io/history.hpp"
#include "io/measured_record.hpp"
#include "io/mesh.hpp"
#include "io/particles/particle_table.hpp"
#include "io/results_json.hpp"
#include "io/scene_file.hpp"
#include "io/scratch_folder.hpp"
#include "io/splishsplash_scene.hpp"
#include "io/study_file.hpp"
#include "io/text_file.hpp"
#include "kernels/named.hpp"

namespace sphbench {
namespace {

using Path = std::filesystem::path;
using Reader = Named<void (*)(const Path&)>;

// A reader's name is also its file's extension.
const std::array readers{
    Reader{"particles", [](const Path& path) { read_particles(path, Columns::all()); }},
    Reader{"obj", [](const Path& path) { read_mesh(path); }},
    Reader{"stl", [](const Path& path) { read_mesh(path); }},
    Reader{"ply", [](const Path& path) { read_mesh(path); }},
    Reader{"scene",
           [](const Path& path) { SceneDocument(read_text(path, SIZE_MAX / 2), path).plans(); }},
    Reader{"splishsplash", [](const Path& path) { read_splishsplash_scene(path); }},
    Reader{"results", [](const Path& path) { to_json(read_results(path)); }},
    Reader{"benchmark", [](const Path& path) { read_benchmark_file(path); }},
    Reader{"history", [](const Path& path) { read_history(path); }},
    Reader{"study",
           [](const Path& path) {
             read_study(path, {"solver", "eta", "dt", "steps"});
           }},
    Reader{"measurements", [](const Path& path) {
             read_measured_record(path, std::array{Channel{"P1", "Pa"}, Channel{"h", "m"}});
           }}};

}  // namespace
}  // namespace sphbench

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace sphbench;
  static const char* const name = std::getenv("SPHBENCH_READER");
  static const Reader reader = find_named(readers, name == nullptr ? "" : name, "reader");
  static const ScratchFolder folder;
  const Path path = folder.path() / ("input." + std::string(reader.name));
  std::ofstream(path, std::ios::binary)
      .write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
  try {
    reader.value(path);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
