#include "io/frame_files.hpp"

#include <algorithm>
#include <cstring>

#include "io/number.hpp"

namespace sphbench {

namespace fs = std::filesystem;

std::vector<fs::path> frame_files(fs::path folder) {
  if (fs::is_directory(folder / "frames")) folder /= "frames";
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string extension = ' ' + lower_case(entry.path().extension().string()) + ' ';
    const bool known = std::strstr(" .csv .tsv .txt .dat .vtk .vtu .vtp .ply .npy .bgeo .gz ",
                                   extension.c_str()) != nullptr;
    if (known && !entry.path().filename().string().starts_with('.')) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end(), [](const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  return files;
}

}  // namespace sphbench
