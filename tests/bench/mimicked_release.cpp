// Stands in for a program with any release of Google Benchmark, of which Debian has only one. It
// reads what to do from "script" in its own folder: a line of members for the results' context,
// then for each benchmark its name, threads and real time. Each launch adds a line to "launches"
// there.

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>

int main(int argc, char** argv) {
  const std::filesystem::path self = argv[0];
  const auto flag = [&](const std::string& name) {
    const std::string start = "--benchmark_" + name + '=';
    for (int k = 1; k < argc; ++k) {
      if (std::string(argv[k]).starts_with(start)) return std::string(argv[k] + start.size());
    }
    return std::string();
  };
  if (std::filesystem::exists(self.parent_path() / "needs-its-name") && !exists(self)) return 1;
  std::ifstream script(self.parent_path() / "script");
  std::string context;
  std::getline(script, context);
  std::string entries;
  for (std::string name, threads, time; script >> name >> threads >> time;) {
    if (!flag("list_tests").empty()) std::cout << name << '\n';
    if (flag("filter").find('(' + name.substr(0, name.find('/'))) == std::string::npos) continue;
    entries.append(R"({"name": ")").append(name).append(R"(", "threads": )").append(threads);
    entries.append(R"(, "real_time": )").append(time).append("}");
    const char* const shift = std::getenv("SPHBENCH_STACK_SHIFT");
    std::ofstream(self.parent_path() / "launches", std::ios::app)
        << name << " repeats=" << flag("repetitions") << " restartable=" << exists(self) << ' '
        << std::string(shift == nullptr ? "" : shift).size() << '\n';
  }
  std::ofstream(flag("out")) << R"({"context": {)" << context << R"(}, "benchmarks": [)" << entries
                             << "]}";
}
