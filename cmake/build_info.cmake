# Runs at every build, so the commit is never stale. The header changes only when its text does.
set(commit unknown)
if(EXISTS "${source}/.git")
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
    WORKING_DIRECTORY "${source}" RESULT_VARIABLE failed OUTPUT_VARIABLE described
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT failed)
    set(commit ${described})
  endif()
endif()
string(STRIP "${flags}" flags)

file(CONFIGURE OUTPUT "${header}" @ONLY CONTENT [[
#pragma once
namespace sphbench::build_info {
inline constexpr const char* version = "@version@";
inline constexpr const char* commit = "@commit@";
inline constexpr const char* compiler = "@compiler@";
inline constexpr const char* build_type = "@build_type@";
inline constexpr const char* flags = R"flags(@flags@)flags";
}
]])
