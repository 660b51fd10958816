#pragma once

// Judges a density that is integrated in time, from two consecutive frames.

#include "verification/verdicts/record.hpp"

namespace sphbench {

struct TwoFrames {
  const ParticleTable& table;
  const Dump& dump;
  const ParticleTable& next;
  std::optional<double> dt;
};

/// `like` gives the kernel, support, mass, period and walls to expect, with NaN for what is
/// unknown; its mass has the relative slack `mass_slack`. Throws InputError unless the frames hold
/// the same particles, with velocities and densities.
std::optional<Recognised> judge_continuity(const TwoFrames& frames, Formula like, double mass_slack,
                                           Team& team, Record& record);

}  // namespace sphbench
