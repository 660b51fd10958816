#include "bench/regress/git/bisect.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "bench/regress/pairing.hpp"

namespace sphbench {
namespace {

// A half of a range that holds this share of its rise is followed, however small that is.
constexpr double main_share = 2.0 / 3;
// A half with less than this share may hold nothing but the noise of the two estimates.
constexpr double noise_share = 0.2;
// Each doubles the budget. More would only wait for a quieter machine.
constexpr int retests = 2;
// Enough for three slowdowns among 65,000 commits. A long creep would otherwise build them all.
constexpr std::size_t max_probes = 48;

/// A benchmark's time or one of its counters, and how it changes between two commits.
struct Change {
  std::string benchmark, counter;
  TimeVerdict verdict{};

  /// A logarithm. A counter is worse or is not, so it rises by 1 or 0.
  double rise() const {
    if (counter.empty()) return std::log(verdict.ratio);
    return verdict.outcome == Outcome::slower ? 1 : 0;
  }
  auto key() const { return std::pair(benchmark, counter); }
};
using Changes = std::vector<Change>;

Changes changes_in(const Regression& regression) {
  Changes changes;
  for (const TimeVerdict& time : regression.times) changes.push_back({time.name, "", time});
  for (const CounterVerdict& c : regression.counters) {
    changes.push_back({c.name,
                       c.counter,
                       {.name = c.name,
                        .outcome = c.worse ? Outcome::slower : Outcome::unchanged,
                        .ratio = c.candidate / c.baseline}});
  }
  return changes;
}

/// Places on the line. The rise comes after `low`, and by `high`.
struct Range {
  std::size_t low, high;
};

class Bisector {
 public:
  Bisector(const std::vector<std::string>& line, double threshold, const CommitTester& tester,
           Bisection& record)
      : line_(line), threshold_(threshold), tester_(tester), record_(record) {}

  /// `suspects` rise over the whole line.
  std::vector<Culprit> search(const Changes& suspects) {
    narrow({0, line_.size() - 1}, suspects);
    std::vector<Culprit> culprits;
    for (const Change& suspect : suspects) {
      Trail& trail = trails_[suspect.key()];
      const double rest = suspect.rise() - trail.explained;
      const bool is_spread =
          trail.divided && rest > std::max(limit() / 2, (1 - main_share) * suspect.rise());
      if (is_spread && trail.unconfirmed &&
          std::log(trail.unconfirmed->ratio) > main_share * rest) {
        trail.culprits.push_back(*trail.unconfirmed);
      } else if (is_spread) {
        trail.culprits.push_back(culprit(CulpritKind::spread, *trail.divided, suspect));
        Culprit& spread = trail.culprits.back();
        spread.ratio = std::exp(rest);
        spread.low = spread.high = NAN;
      }
      if (trail.culprits.empty()) {
        trail.culprits.push_back(trail.unconfirmed.value_or(
            culprit(CulpritKind::unconfirmed, {0, line_.size() - 1}, suspect)));
      }
      culprits.insert(culprits.end(), trail.culprits.begin(), trail.culprits.end());
    }
    return culprits;
  }

 private:
  /// What is known so far of one suspect.
  struct Trail {
    std::vector<Culprit> culprits;
    /// Their rise together.
    double explained = 0;
    /// Around all ranges whose halves both rose.
    std::optional<Range> divided;
    std::optional<Culprit> unconfirmed;
  };

  double limit() const { return std::log1p(threshold_); }

  void narrow(Range range, const Changes& suspects) {
    if (suspects.empty()) return;
    while (const std::optional<std::size_t> middle = next_probe(range)) {
      const std::optional<Changes> early = measure(line_[range.low], line_[*middle], suspects);
      if (early) return divide(range, *middle, suspects, *early);
      untestable_.insert(*middle);
    }
    conclude(range, suspects);
  }

  /// The commit furthest from the range's ends and from those that could not be tested.
  std::optional<std::size_t> next_probe(Range range) {
    std::vector<std::size_t> ends(untestable_.upper_bound(range.low),
                                  untestable_.lower_bound(range.high));
    ends.push_back(range.high);
    Range widest{0, 0};
    for (std::size_t start = range.low; const std::size_t end : ends) {
      if (end - start > widest.high - widest.low) widest = {start, end};
      start = end;
    }
    if (widest.high - widest.low < 2 || ++probes_ > max_probes) return std::nullopt;
    return (widest.low + widest.high) / 2;
  }

  void divide(Range range, std::size_t middle, const Changes& suspects, const Changes& early) {
    Changes in_first, in_second, in_doubt;
    std::vector<double> floors;
    for (std::size_t k = 0; k < suspects.size(); ++k) {
      const double rise = suspects[k].rise();
      const double first = early[k].rise();
      const double second = rise - first;
      if (std::min(first, second) > noise_share * rise) note_division(suspects[k], range);
      // Beside a main half, only a slowdown in its own right is worth more builds.
      const double floor = std::max(first, second) > main_share * rise ? limit() : limit() / 2;
      if (first > main_share * rise || is_past(early[k], floor)) in_first.push_back(early[k]);
      if (second > main_share * rise) {
        in_second.push_back(suspects[k]);
        // A first half that is only noise leaves the estimate as it was.
        if (is_past(early[k], limit() / 2)) in_second.back().verdict.ratio = std::exp(second);
      } else if (second > floor) {
        in_doubt.push_back(suspects[k]);
        floors.push_back(floor);
      }
    }
    // A difference of two estimates is too noisy to go by.
    const Changes late = measure(line_[middle], line_[range.high], in_doubt).value_or(Changes{});
    for (std::size_t k = 0; k < late.size(); ++k) {
      if (is_past(late[k], floors[k])) in_second.push_back(late[k]);
    }
    narrow({range.low, middle}, in_first);
    narrow({middle, range.high}, in_second);
  }

  static bool is_past(const Change& change, double floor) {
    return change.rise() > floor && change.verdict.low > 1;
  }

  void note_division(const Change& suspect, Range range) {
    std::optional<Range>& known = trails_[suspect.key()].divided;
    known = Range{std::min(range.low, known.value_or(range).low),
                  std::max(range.high, known.value_or(range).high)};
  }

  /// A fresh trial of the range's ends, since the steps that led here chose it by their own noise.
  void conclude(Range range, const Changes& suspects) {
    const std::optional<Changes> trial = measure(line_[range.low], line_[range.high], suspects);
    Changes confirmed;
    for (std::size_t k = 0; k < suspects.size(); ++k) {
      const Change& change = trial ? (*trial)[k] : suspects[k];
      if (trial && change.verdict.outcome == Outcome::slower) {
        confirmed.push_back(change);
      } else {
        trails_[change.key()].unconfirmed = culprit(CulpritKind::unconfirmed, range, change);
      }
    }
    const bool is_one = range.high - range.low == 1;
    const std::vector<Culprit> in_branch =
        is_one ? search_merged_branch(range, confirmed) : std::vector<Culprit>{};
    for (const Change& change : confirmed) {
      Trail& trail = trails_[change.key()];
      trail.explained += change.rise();
      const std::size_t before = trail.culprits.size();
      std::copy_if(in_branch.begin(), in_branch.end(), std::back_inserter(trail.culprits),
                   [&](const Culprit& f) {
                     return std::pair(f.benchmark, f.counter) == change.key() &&
                            f.kind != CulpritKind::unconfirmed;
                   });
      if (trail.culprits.size() > before) continue;
      trail.culprits.push_back(
          culprit(is_one ? CulpritKind::commit : CulpritKind::range, range, change));
    }
  }

  /// For those of a merge's slowdowns that its branch has by itself.
  std::vector<Culprit> search_merged_branch(Range range, const Changes& confirmed) {
    if (confirmed.empty()) return {};
    const std::vector<std::string> branch =
        tester_.merged_line(line_[range.low], line_[range.high]);
    if (branch.size() < 2) return {};
    Changes suspects = measure(branch.front(), branch.back(), confirmed).value_or(Changes{});
    std::erase_if(suspects, [](const Change& c) { return c.verdict.outcome != Outcome::slower; });
    return Bisector(branch, threshold_, tester_, record_).search(suspects);
  }

  Culprit culprit(CulpritKind kind, Range range, const Change& change) const {
    return {change.benchmark,     change.counter,     kind,
            line_[range.low + 1], line_[range.high],  range.high - range.low,
            change.verdict.ratio, change.verdict.low, change.verdict.high};
  }

  /// The suspects' changes, in their order. Nothing if these commits cannot be compared. One that
  /// stays undecided counts by its estimate, since the last trial checks the answer.
  std::optional<Changes> measure(const std::string& before, const std::string& after,
                                 const Changes& suspects) {
    CommitTrial trial{before, after, {}, threshold_};
    Changes changes;
    for (const Change& suspect : suspects) {
      // Halfway to the rise, so that a slowdown of barely the threshold is told from none.
      trial.threshold = std::clamp(std::expm1(suspect.rise() / 2), threshold_ / 2, trial.threshold);
      trial.counters_only = trial.counters_only && !suspect.counter.empty();
      changes.push_back({suspect.benchmark, suspect.counter});
    }
    for (int attempt = 0; attempt <= retests; ++attempt, trial.budgets *= 2) {
      trial.benchmarks.clear();
      for (const Change& change : changes) {
        if (change.verdict.outcome == Outcome::undecided)
          trial.benchmarks.push_back(change.benchmark);
      }
      if (trial.benchmarks.empty()) break;
      try {
        record_.steps.push_back({before, after, ""});
        record_.steps.back().outcome = update(changes, trial);
      } catch (const Broken& error) {
        record_.steps.back().outcome = std::string("skipped: ") + error.what();
        return std::nullopt;
      }
    }
    return changes;
  }

  /// Makes the trial for the changes that are undecided, and says how it went.
  std::string update(Changes& changes, const CommitTrial& trial) const {
    const Changes found = changes_in(tester_.compare(trial));
    std::map<Outcome, std::size_t> counts;
    for (Change& change : changes) {
      if (change.verdict.outcome != Outcome::undecided) continue;
      const auto match = std::find_if(found.begin(), found.end(),
                                      [&](const Change& c) { return c.key() == change.key(); });
      if (match == found.end() || !std::isfinite(match->rise()))
        throw Broken(change.benchmark + " gave no result");
      change = *match;
      ++counts[change.verdict.outcome];
    }
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [outcome, count] : counts)
      parts.push_back(fmt::format("{} {}", count, name_of(outcome_names, outcome)));
    return comma_separated(parts);
  }

  const std::vector<std::string>& line_;
  double threshold_;
  const CommitTester& tester_;
  Bisection& record_;
  std::set<std::size_t> untestable_;
  std::size_t probes_ = 0;
  std::map<std::pair<std::string, std::string>, Trail> trails_;
};

}  // namespace

Bisection bisect(const std::vector<std::string>& line, const Regression& ends,
                 const CommitTester& tester) {
  Changes suspects = changes_in(ends);
  std::erase_if(suspects, [](const Change& c) { return c.verdict.outcome != Outcome::slower; });
  Bisection record{line.size() - 1};
  if (record.commits > 0)
    record.culprits = Bisector(line, ends.threshold, tester, record).search(suspects);
  return record;
}

}  // namespace sphbench
