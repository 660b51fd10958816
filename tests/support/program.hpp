#pragma once

#include <nlohmann/json.hpp>
#include <sstream>

#include "io/system/child_process.hpp"
#include "tests/support/files.hpp"

namespace sphbench::test {

using nlohmann::json;

class Program : public WithFolder {
 protected:
  /// Words are split at spaces, and "@name" stands for a file in the test's folder.
  std::vector<std::string> words_of(const std::string& line) const {
    std::vector<std::string> command{SPHBENCH_PROGRAM};
    std::istringstream words(line);
    for (std::string word; words >> word;) {
      command.push_back(word[0] == '@' ? path(word.substr(1)) : word);
    }
    return command;
  }

  int sphbench(const std::string& line) {
    const int code = run_child(words_of(line), {}, path("stdout"), path("stderr"));
    out = read("stdout");
    err = read("stderr");
    return code;
  }
  json results() const { return json::parse(read("o/results.json")); }

  std::string out, err;
};

}  // namespace sphbench::test
