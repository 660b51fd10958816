#include "api/known_options.hpp"

#include <algorithm>

#include "kernels/base/named.hpp"

namespace sphbench::api {

GivenOptions known_options(Options options, std::vector<std::string> names,
                           const std::vector<std::string>& switches) {
  names.insert(names.end(), switches.begin(), switches.end());
  for (const auto& option : options) {
    if (std::find(names.begin(), names.end(), option.first) != names.end()) continue;
    throw InputError("unknown option '" + option.first +
                     "'; choose one of: " + comma_separated(names));
  }
  for (const std::string& name : switches) {
    const auto found = options.find(name);
    if (found == options.end() || found->second == "on") continue;
    if (found->second != "off")
      throw InputError("--" + name + " must be on or off, not '" + found->second + "'");
    options.erase(found);
  }
  return GivenOptions(std::move(options));
}

}  // namespace sphbench::api
