#pragma once

// Which solver of a sweep is fastest at a given accuracy.

#include <string>
#include <vector>

#include "io/results/results.hpp"

namespace sphbench {

using Runs = std::vector<const RunRecord*>;

/// The error that runs are ranked by. A density sum says little of a solver that bounds an evolved
/// density, so without theory such runs have `none`.
enum class ErrorKind { compression, theory, none };

/// NaN if the run lacks it.
double error_of(const RunRecord& run, ErrorKind kind);

/// Runs whose times can be compared: one scene, back end and thread count, on one kind of host, and
/// all or none oversubscribed. Unless theory judges them, they also share their set-up and size.
struct Pool {
  std::string title;
  Runs runs;
  ErrorKind error = ErrorKind::compression;
};

std::vector<Pool> pools_of(const Results& results);

/// The kinds of host, in the order in which titles number them.
std::vector<std::string> host_kinds(const Results& results);

/// It reached its end, so that its cost and its error count.
bool is_sound(const RunRecord& run);
/// Wall seconds for a simulated second.
double cost_per_second(const RunRecord& run);
double mean_step(const RunRecord& run);

/// The sound runs of each solver, in the order of their first.
std::vector<Runs> by_solver(const Runs& runs);

/// The runs that no other beats in both cost and error, the most accurate first.
Runs pareto_front(Runs runs, ErrorKind kind = ErrorKind::compression);

struct Placing {
  /// The solver's cheapest run within the error.
  const RunRecord* run;
  /// The cost at just that error, between this run and the solver's next less accurate one. NaN
  /// where it has none.
  double interpolated_cost;
};

/// The solvers that get within `error`, the cheapest first.
std::vector<Placing> ranking(const Runs& runs, double error,
                             ErrorKind kind = ErrorKind::compression);

/// Errors of the ladder 1, 3, 10 at which to rank, the loosest first: from the one that every
/// solver meets with its cheapest run, to the last that any meets.
std::vector<double> error_levels(const Runs& runs, ErrorKind kind = ErrorKind::compression);

}  // namespace sphbench
