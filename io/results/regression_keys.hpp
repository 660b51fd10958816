#pragma once

// The JSON keys of a regression, for results_json.cpp; see io/text/json_schema.hpp.

#include <algorithm>
#include <tuple>

#include "io/results/regression_record.hpp"

namespace sphbench {

void keys(auto& io, FunctionCount& f) {
  io("name", f.name);
  io("baseline", f.baseline);
  io("candidate", f.candidate);
}

void keys(auto& io, TimeVerdict& t) {
  io("name", t.name);
  io.named("verdict", t.outcome, outcome_names);
  io("baseline_seconds", t.baseline_seconds);
  io("candidate_seconds", t.candidate_seconds);
  io("ratio", t.ratio);
  io("interval", std::tie(t.low, t.high));
  io("control", t.control);
  io("samples", t.samples);
  io("baseline_instructions", t.baseline_instructions);
  io("candidate_instructions", t.candidate_instructions);
  io("functions", t.functions);
}

void keys(auto& io, CounterVerdict& c) {
  io("name", c.name);
  io("counter", c.counter);
  io("baseline", c.baseline);
  io("candidate", c.candidate);
  io("tolerance", c.tolerance);
  io("worse", c.worse);
}

void keys(auto& io, StepChange& s) {
  io("entry", s.entry);
  io("ratio", s.ratio);
}

void keys(auto& io, Trend& t) {
  io("name", t.name);
  io("labels", t.labels);
  io("seconds", t.seconds);
  io("steps", t.steps);
  const auto is_inside = [&](const StepChange& step) { return step.entry < t.seconds.size(); };
  io.require(!t.seconds.empty() && t.labels.size() == t.seconds.size() &&
                 std::all_of(t.steps.begin(), t.steps.end(), is_inside),
             "has lists that do not match");
}

void keys(auto& io, Culprit& c) {
  io("benchmark", c.benchmark);
  io("counter", c.counter);
  io.named("kind", c.kind, culprit_kind_names);
  io("first", c.first);
  io("last", c.last);
  io("commits", c.commits);
  io("subject", c.subject);
  io("ratio", c.ratio);
  io("interval", std::tie(c.low, c.high));
}

void keys(auto& io, BisectionStep& s) {
  io("baseline", s.baseline);
  io("candidate", s.candidate);
  io("outcome", s.outcome);
}

void keys(auto& io, Bisection& b) {
  io("commits", b.commits);
  io("culprits", b.culprits);
  io("steps", b.steps);
}

void keys(auto& io, Regression& r) {
  io("baseline", r.baseline);
  io("candidate", r.candidate);
  io("method", r.method);
  io("threshold", r.threshold);
  io("confidence", r.confidence);
  io("failure", r.failure);
  io("benchmarks", r.times);
  io("counters", r.counters);
  io("added", r.added);
  io("removed", r.removed);
  io("trends", r.trends);
  io.named("measure", r.measure, measure_names);
  io("bisection", r.bisection);
}

}  // namespace sphbench
