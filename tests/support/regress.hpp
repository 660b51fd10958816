#pragma once

#include <gmock/gmock.h>

#include <map>

#include "tests/support/program.hpp"

namespace sphbench::test {

class Regress : public Program {
 protected:
  int regress(const std::string& line) { return sphbench("regress " + line + " --out @o"); }

  std::string script(const std::string& name, const std::string& body) const {
    write(name, "#!/bin/sh\n" + body + '\n');
    std::filesystem::permissions(path(name), std::filesystem::perms::owner_all);
    return path(name);
  }
  /// A Google Benchmark program; scripted_benchmarks.cpp says what the words mean.
  std::string benchmarks(const std::string& name, const std::string& words) const {
    return script(name, "exec '" SCRIPTED_BENCHMARKS "' " + words + R"( "$@")");
  }
  int run(const std::vector<std::string>& command, const std::vector<std::string>& env = {}) const {
    return run_child(command, env, path("log"), path("log"));
  }

  using Verdicts = std::map<std::string, std::string>;
  /// By name, without the library's suffix.
  Verdicts verdicts() const {
    Verdicts by_name;
    const json regression = results()["regression"];
    for (const json& time : regression["benchmarks"]) {
      std::string name = time["name"];
      const std::string suffix = "/manual_time";
      if (const std::size_t at = name.find(suffix); at != std::string::npos) {
        name.erase(at, suffix.size());
      }
      by_name[name] = time["verdict"];
    }
    return by_name;
  }
};

}  // namespace sphbench::test
