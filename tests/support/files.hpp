#pragma once

#include <gtest/gtest.h>

#include "io/outputs/output_file.hpp"
#include "io/outputs/scratch_folder.hpp"
#include "io/text/text_file.hpp"

namespace sphbench::test {

class WithFolder : public testing::Test {
 protected:
  std::string path(const std::string& name) const { return folder_.path() / name; }
  std::string write(const std::string& name, std::string_view bytes) const {
    write_file(path(name), bytes);
    return path(name);
  }
  std::string read(const std::string& name) const { return read_bytes(path(name), 1 << 30); }

 private:
  ScratchFolder folder_;
};

}  // namespace sphbench::test
