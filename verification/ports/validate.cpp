#include "verification/ports/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "solvers/initial_state.hpp"
#include "verification/dumps/wall_rows.hpp"
#include "verification/inference/counts.hpp"
#include "verification/inference/other_pressure.hpp"
#include "verification/verdicts/continuity.hpp"
#include "verification/verdicts/frame_traits.hpp"
#include "verification/verdicts/questions.hpp"
#include "verification/verdicts/slopes.hpp"

namespace sphbench {
namespace {

// Tolerances above these would hide real faults: of the median density, and of the best tenth of
// the forces, whose terms mostly cancel.
constexpr double coarsest_density = 0.002, coarsest_force = 0.02;
// A formula has up to a dozen free numbers, so fewer distinct values than this show none.
constexpr std::size_t fewest_values = 16;
// Beyond this a stated support is a slip of units, and the sums would take hours.
constexpr double most_neighbours = 20'000;

constexpr const char* advice_for_lattice =
    "the frame is a lattice, or has too few distinct values to show a formula. Write one some "
    "steps "
    "into the run, or state --kernel, --support and --mass";

Claims claims_for(const ValidationRequest& request) {
  Claims claims = request.claims.value_or(with_our_walls(claims_of(request.conventions)));
  claims.lag = request.lag;
  if (request.skip_near_walls) claims.wall_mass.reset(), claims.wall_pressure.reset();
  return claims;
}

/// The pressure's acceleration or, failing that, a column that may be it.
std::optional<Quantity> force_column(const ParticleTable& table) {
  if (table.has_any(Quantity::pressure_ax)) return Quantity::pressure_ax;
  if (table.has_any(Quantity::ax) && table.has(Quantity::pressure)) return Quantity::ax;
  return std::nullopt;
}

void require_something_to_judge(const ParticleTable& table, const ValidationRequest& request) {
  if (table.has_any(Quantity::pressure_ax) && !table.has(Quantity::pressure)) {
    throw InputError(table.source +
                     ": it has a pressure acceleration but no pressure to compute it from");
  }
  if (!force_column(table) && !table.has(Quantity::density) && !table.has(Quantity::neighbours)) {
    throw InputError(table.source +
                     ": there is nothing to validate; it needs a column density, neighbours " +
                     "or pressure_ax (--columns maps other names)");
  }
  if (request.lag != 0 && !table.has_any(Quantity::vx)) {
    throw InputError(table.source + ": --lag needs velocities");
  }
}

class Validator {
 public:
  Validator(const ParticleTable& table, const ValidationRequest& request)
      : table_(table),
        request_(request),
        claims_(claims_for(request)),
        wall_rows_(find_wall_rows(table, request.fluid_types)),
        dump_(load_dump(table, wall_rows_.is_wall, request.walls, claims_.dim)),
        neighbours_(dump_),
        team_(request.threads),
        record_(table, dump_, team_, !claims_.walls_are_complete || request.skip_near_walls),
        precision_("positions: " + dump_.position_precision.describe()) {
    if (!claims_.mass && dump_.median_mass)
      claims_.mass = {*dump_.median_mass, dump_.mass_rounding};
    refuse_vast_support();
  }

  Validation run() {
    if (table_.has(Quantity::density)) judge_density_column();
    if (table_.has(Quantity::neighbours)) judge_count_column();
    if (const std::optional<Quantity> column = force_column(table_)) judge_force_column(*column);
    if (request_.next_frame != nullptr) judge_next_frame();
    Inferred inferred = describe(recognised_, dump_);
    if (!wall_rows_.wall_types.empty()) {
      inferred.formulas.push_back(fmt::format(
          "types: {} is fluid, {} is wall (--fluid-type overrides)",
          comma_separated(wall_rows_.fluid_types), comma_separated(wall_rows_.wall_types)));
    }
    return {record_.comparison, record_.findings(), precision_, inferred, record_.warnings};
  }

 private:
  bool walls_are_rows() const { return !wall_rows_.wall_types.empty(); }

  void refuse_vast_support() const {
    if (!claims_.support || dump_.position.size() <= static_cast<std::size_t>(most_neighbours))
      return;
    const double neighbours =
        4 * std::pow(claims_.support->value / neighbours_.spacing(), dump_.dim);
    if (neighbours <= most_neighbours) return;
    throw InputError(
        fmt::format("{}: its particles are {:.3g} apart, so a support of {:.6g} would hold "
                    "over {} of them; check the units",
                    table_.source, neighbours_.spacing(), claims_.support->value, most_neighbours));
  }

  Observed observed(DumpField field, Quantity first, int components) {
    Observed values = observe(table_, dump_, first, components, request_.assume_float);
    if (field != DumpField::neighbours) {
      precision_ += fmt::format("; {}: {}", name_of(field), values.precision.describe());
    }
    return values;
  }

  /// Returns whether the question can be put to this frame at all.
  bool adapt(Question& question, const Evidence& evidence) const {
    question.skips_near_walls = request_.skip_near_walls;
    question.known_at_walls = at_unseen_walls_;
    if (evidence.particles().size() >= fewest_values && !is_lattice(evidence)) return true;
    keep_to_single_slips(question, dump_);
    return std::isfinite(question.expected.support) && std::isfinite(question.expected.scale);
  }

  static std::optional<Formula> stated_in(const Question& question) {
    const Formula& f = question.expected;
    if (std::isnan(f.support) || std::isnan(f.scale) || !f.radial.is_named()) return std::nullopt;
    return f;
  }

  /// Records the field as untested if the reading rests on too little.
  bool is_untested(const Reading& reading, const Question& question) {
    const DumpField field = reading.formula.field;
    const bool is_force = reading.formula.is_force();
    const double tolerance = is_force ? reading.fine_tolerance : reading.median_tolerance;
    if (!reading.is_explained) return false;
    const Formula& expected = question.expected;
    const bool is_as_expected = reading.formula.support == expected.support &&
                                std::abs(reading.formula.scale) == expected.scale;
    if (reading.informative == 0 ||
        (reading.distinct < fewest_distinct && !is_as_expected && !question.keeps_to_starts)) {
      record_.add_untested(
          field, reading.left_out > 0
                     ? "too few particles that could test it are out of the walls' reach"
                     : "too few particles have a neighbour that adds to it, or values that differ");
    } else if (field != DumpField::neighbours &&
               tolerance > (is_force ? coarsest_force : coarsest_density)) {
      record_.add_untested(field,
                           fmt::format("the file's numbers are so coarse that a fault of {:.1g}% "
                                       "would not show. Write more digits",
                                       100 * tolerance));
    } else {
      return false;
    }
    return true;
  }

  template <class Judge>
  Judgement judge_favourably(const Evidence& evidence, const Question& question, Reading& reading,
                             const Judge& judge) {
    reading = most_favourable(evidence, team_, question, std::move(reading),
                              [&](Reading& some) { return judge(some).faults.size(); });
    return judge(reading);
  }

  Recognised record(const Evidence& evidence, const Reading& reading, Judgement judgement) {
    const auto meets_wall = [](const Prediction& p) { return p.walls > 0; };
    const bool meets_walls =
        std::any_of(reading.predictions.begin(), reading.predictions.end(), meets_wall);
    if (meets_walls && reading.formula.field != DumpField::neighbours)
      judge_walls(judgement, reading, claims_);
    record_.add_explained(evidence, reading, judgement);
    return {reading.formula, judgement, reading.closest_pair, meets_walls, reading.left_out == 0};
  }

  void note_integrated_density(const char* how_known) {
    recognised_.density_is_integrated = true;
    if (request_.next_frame != nullptr) return;
    record_.add_untested(
        DumpField::density,
        fmt::format("{} integrated by the continuity equation, which one frame cannot "
                    "judge. Give the next step's frame too: validate FILE NEXT",
                    how_known));
  }

  void judge_density_column() {
    const Observed theirs = observed(DumpField::density, Quantity::density, 1);
    if (claims_.density_form == PortDensity::integrated) return note_integrated_density("it is");
    const Evidence evidence(dump_, neighbours_, theirs);
    Question question = density_question(evidence, claims_, walls_are_rows());
    const bool can_be_asked = adapt(question, evidence);
    if (evidence.particles().size() == 1) return judge_uniform_density(evidence, question);
    if (!can_be_asked) return record_.add_untested(DumpField::density, advice_for_lattice);

    Reading reading = read_field(evidence, team_, question);
    if (is_untested(reading, question)) return;
    if (!reading.is_explained) {
      const bool fits_many = 4 * reading.wrong.size() < 3 * reading.informative;
      if (!claims_.density_form && !fits_many && looks_integrated(evidence)) {
        return note_integrated_density("it is no sum and hardly varies, so it seems to be");
      }
      if (reading.median_error < 0.05) rough_mass_ = reading.formula.scale;
      return record_.add_unexplained(evidence, reading, stated_in(question));
    }
    const Judgement judgement = judge_favourably(evidence, question, reading, [&](Reading& some) {
      return judge_density(some, dump_, claims_, request_.dt);
    });
    recognised_.density = record(evidence, reading, judgement);
    record_.comparison.charts.push_back(
        radial_chart(reading, dump_.dim,
                     claims_.kernel ? std::optional(question.expected.radial) : std::nullopt));
    const auto is_doubling = [](const Fault& fault) { return fault.code == "doubled-pairs"; };
    density_ = {reading.formula, reading.resolution(), judgement.mass,
                std::any_of(judgement.faults.begin(), judgement.faults.end(), is_doubling)};
    if (reading.outliers.at_walls == 0) return;
    at_unseen_walls_.resize(dump_.fluid_count);
    for (const Index i : reading.wrong) at_unseen_walls_[i] = true;
  }

  /// One value can be checked against claims, but shows no formula and no cause.
  void judge_uniform_density(const Evidence& evidence, const Question& question) {
    if (const std::optional<Formula> stated = stated_in(question)) {
      Reading reading = apply_everywhere(evidence, *stated, team_);
      if (reading.informative == 0) {
        return record_.add_untested(DumpField::density,
                                    "no particle has a neighbour within the support");
      }
      if (reading.wrong.empty()) return record_.add_explained(evidence, reading, {});
      if (dump_.fluid_count < fewest_values || claims_.density_form) {
        return record_.add_unexplained(evidence, reading, std::nullopt);
      }
    }
    if (request_.next_frame != nullptr) return note_integrated_density("");
    record_.add_untested(
        DumpField::density,
        fmt::format("every particle has {:.7g}, as when none has a neighbour or an "
                    "integrated density starts. Write a later frame",
                    dump_.density[0]));
  }

  void judge_count_column() {
    const Observed theirs = observed(DumpField::neighbours, Quantity::neighbours, 1);
    const Evidence evidence(dump_, neighbours_, theirs);
    const std::vector<Formula> starts = count_starts(claims_, density_, request_.dt);
    if (std::isnan(starts[0].support) &&
        (evidence.particles().size() < 3 || neighbours_.spacing() == 0)) {
      return record_.add_untested(DumpField::neighbours,
                                  "the counts hardly differ; state --support");
    }
    Reading reading = read_counts(evidence, team_, starts, request_.skip_near_walls);
    if (!reading.is_explained && !at_unseen_walls_.empty() &&
        std::all_of(reading.wrong.begin(), reading.wrong.end(),
                    [&](Index i) { return theirs.values[i].x > reading.predictions[i].value.x; })) {
      reading.outliers.at_walls = reading.outliers.examined;
      reading.is_explained = true;
    }
    if (is_untested(reading, {{}, {}, true})) return;
    if (!reading.is_explained) return record_.add_unexplained(evidence, reading, std::nullopt);
    recognised_.counts =
        record(evidence, reading, judge_counts(reading, claims_, density_, request_.dt));
  }

  /// Returns whether the claims suffice for that.
  bool compute_densities(const Evidence& evidence) {
    const std::optional<Formula> sum =
        stated_in(density_question(evidence, claims_, walls_are_rows()));
    if (!sum) return false;
    const Observed unstored{{}, {}, evidence.observed().rounding};
    const std::vector<Prediction> ours =
        Summation(dump_, neighbours_, *sum, &unstored).everywhere(team_);
    for (std::size_t i = 0; i < ours.size(); ++i) {
      dump_.density[i] = ours[i].value.x;
      dump_.density_error[i] = ours[i].tolerance;
    }
    return true;
  }

  void judge_force_column(Quantity column) {
    constexpr DumpField field = DumpField::pressure_acceleration;
    const Observed theirs = observed(field, column, 3);
    const Evidence evidence(dump_, neighbours_, theirs);
    if (!table_.has(Quantity::density) && !compute_densities(evidence)) {
      return record_.add_untested(
          field,
          "it depends on the densities. Write them, or state --kernel, --support and --mass");
    }
    const auto fluid_end = dump_.pressure.begin() + static_cast<std::ptrdiff_t>(dump_.fluid_count);
    const auto [least, most] = std::minmax_element(dump_.pressure.begin(), fluid_end);
    if (*most <= 0 && (*least == 0 || evidence.particles().size() == 1)) {
      return record_.add_untested(
          field,
          "no particle has a pressure that pushes. Write a frame in which the fluid is compressed");
    }
    Question question = force_question(evidence, claims_, density_, walls_are_rows());
    if (!adapt(question, evidence)) return record_.add_untested(field, advice_for_lattice);

    Reading reading = read_field(evidence, team_, question);
    if (is_untested(reading, question)) return;
    if (!reading.is_explained) return judge_unexplained_force(evidence, reading, question, column);
    const double rough_mass = rough_mass_.value_or(lattice_mass(evidence));
    const Judgement judgement = judge_favourably(evidence, question, reading, [&](Reading& some) {
      Judgement one = judge_force(some, dump_, claims_, density_, rough_mass, request_.dt);
      // Such a column does not say what it holds, so whatever it holds is no fault.
      std::erase_if(one.faults, [&](const Fault& fault) {
        return column == Quantity::ax &&
               (fault.code.starts_with("force-per") || fault.code == "includes-gravity");
      });
      return one;
    });
    recognised_.force = record(evidence, reading, judgement);
    const bool expects_slope = density_ || claims_.kernel || claims_.gradient_kernel;
    record_.comparison.charts.push_back(
        radial_chart(reading, dump_.dim,
                     expects_slope ? std::optional(question.expected.radial) : std::nullopt));
  }

  void judge_unexplained_force(const Evidence& evidence, const Reading& reading,
                               const Question& question, Quantity column) {
    if (column == Quantity::ax) {
      return record_.add_untested(
          DumpField::pressure_acceleration,
          "the file's acceleration or force seems to hold more than pressure and "
          "gravity. Write the pressure's part as pressure_ax, pressure_ay, pressure_az");
    }
    std::optional<Finding> finding;
    // If many particles fit, the written pressures are the ones that were used.
    if (!question.keeps_to_starts && 4 * reading.wrong.size() > 3 * reading.informative) {
      const Formula& sound = density_ ? question.starts.back() : reading.formula;
      if (const std::optional<double> distance = find_other_pressure(evidence, sound)) {
        finding = {"other-pressure",
                   fmt::format(
                       "is a sound sum, but of another pressure than the one written, which "
                       "differs from it by {:.2g}%. Write the pressure that the force was computed "
                       "from, not the next iterate",
                       100 * *distance)};
      }
    }
    record_.add_unexplained(evidence, reading, claims_.support ? stated_in(question) : std::nullopt,
                            finding);
  }

  void judge_next_frame() {
    if (!recognised_.density_is_integrated) {
      record_.warnings.push_back(request_.next_frame->source +
                                 " is not used: only an integrated density needs a second frame");
      return;
    }
    const Observed densities = observe(table_, dump_, Quantity::density, 1, request_.assume_float);
    Claims claims = claims_;
    claims.force_form.reset();
    claims.force_per = ForcePer::mass;
    Formula like =
        force_question({dump_, neighbours_, densities}, claims, std::nullopt, walls_are_rows())
            .expected;
    std::optional<Approximate> mass = claims_.mass;
    if (const std::optional<Recognised>& force = recognised_.force;
        force && force->judgement.faults.empty()) {
      like = force->formula;
      if (!mass) mass = force->judgement.mass;
    } else if (!claims_.kernel) {
      like.support = NAN;
    }
    like.offset = {};
    like.scale = mass ? mass->value : NAN;
    recognised_.density_change =
        judge_continuity({table_, dump_, *request_.next_frame, request_.dt}, like,
                         mass ? mass->slack : 0, team_, record_);
  }

  const ParticleTable& table_;
  const ValidationRequest& request_;
  Claims claims_;
  WallRows wall_rows_;
  Dump dump_;
  Neighbours neighbours_;
  Team team_;
  Record record_;
  std::string precision_;
  Recognitions recognised_;
  std::optional<KnownDensity> density_;
  /// From a density that is nearly a sum.
  std::optional<double> rough_mass_;
  std::vector<bool> at_unseen_walls_;
};

}  // namespace

std::vector<Quantity> validated_quantities() {
  return {Quantity::vx,          Quantity::vy,         Quantity::vz,          Quantity::density,
          Quantity::pressure,    Quantity::neighbours, Quantity::pressure_ax, Quantity::pressure_ay,
          Quantity::pressure_az, Quantity::mass,       Quantity::h,           Quantity::type,
          Quantity::ax,          Quantity::ay,         Quantity::az};
}

Validation validate(const ParticleTable& table, const ValidationRequest& request) {
  require_memory_for(static_cast<double>(table.size()));
  require_something_to_judge(table, request);
  return Validator(table, request).run();
}

}  // namespace sphbench
