#include "verification/verdicts/description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace sphbench {
namespace {

std::string_view shape_text(KernelKind kernel) {
  switch (kernel) {
    case KernelKind::cubic:
      return "(2 (1 - q)^3 - 8 max(1/2 - q, 0)^3)";
    case KernelKind::wendland:
      return "(1 - q)^4 (1 + 4 q)";
    case KernelKind::mueller:
    case KernelKind::poly6:
      return "(1 - q^2)^3";
    case KernelKind::spiky:
      return "(1 - q)^3";
    case KernelKind::quartic:
      return "((1 - q)^4 - 5 max(3/5 - q, 0)^4 + 10 max(1/5 - q, 0)^4)";
    case KernelKind::quintic:
      return "((1 - q)^5 - 6 max(2/3 - q, 0)^5 + 15 max(1/3 - q, 0)^5)";
    case KernelKind::gaussian:
      return "exp(-9 q^2)";
    case KernelKind::wendland_c4:
      return "(1 - q)^6 (1 + 6 q + 35/3 q^2)";
    case KernelKind::wendland_c6:
      return "(1 - q)^8 (1 + 8 q + 25 q^2 + 32 q^3)";
    case KernelKind::quadratic:
      break;
  }
  return "(1 - q)^2";
}

std::string_view bracket_text(ForceForm form) {
  constexpr std::array<std::string_view, force_form_names.size()> brackets{
      "m_j (p_i / rho_i^2 + p_j / rho_j^2)",
      "m_j (p_i + p_j) / (2 rho_i rho_j)",
      "m_j (p_i + p_j) / (rho_i rho_j)",
      "m_j (p_i + p_j) / rho0^2",
      "(V_i^2 + V_j^2) / m_i (rho_j p_i + rho_i p_j) / (rho_i + rho_j)",
      "(p_i V_i^2 + p_j V_j^2) / m_i",
      "m_j (p_j - p_i) / (rho_i rho_j)",
      "m_j p_j / (rho_i rho_j)",
      "m_j (p_i + p_j) / rho_i^2"};
  return brackets[static_cast<std::size_t>(form)];
}

std::string_view pairing_text(Pairing pairing) {
  constexpr std::array<std::string_view, 7> texts{
      "",
      "; H follows the particle's own h",
      "; H follows the mean of the pair's h",
      "; the mean of the kernels at the pair's two h",
      "; H follows the neighbour's h",
      "; each pressure goes with its own particle's h",
      "; each pressure goes with its own particle's h and grad-h factor"};
  return texts[static_cast<std::size_t>(pairing)];
}

std::string kernel_name(const Radial& radial) {
  return radial.is_named() ? std::string(name_of(kernel_names, radial.kernel())) : "unnamed";
}

std::string kernel_text(const Recognised& field, int dim) {
  const Formula& f = field.formula;
  std::string text =
      f.radial.is_named()
          ? fmt::format("{}, W = {:.6g} / H^{} {}", kernel_name(f.radial),
                        norm_of(f.radial.kernel(), dim), dim, shape_text(f.radial.kernel()))
          : "one that we have no name for (see its plot)";
  text += fmt::format(", q = r / H, H = {:.7g}", f.support);
  if (f.radial.is(KernelKind::gaussian)) text += fmt::format(" = 3 h");
  if (f.cutoff != 1) {
    text += f.cutoff == endless_cutoff ? ", not cut off"
                                       : fmt::format(", cut off at q = {:.3g}", f.cutoff);
  }
  return fmt::format("{}{}; seen from q = {:.2f}", text, pairing_text(f.pairing),
                     field.closest_pair);
}

std::string density_text(const Formula& f) {
  std::string text;
  if (f.density_form == PortDensity::unnormalised) {
    text = fmt::format("rho_i = sum_j {}", shape_text(f.radial.kernel()));
  } else if (f.density_form == PortDensity::shepard) {
    text = "rho_i = sum_j m_j W_ij / sum_j (m_j / rho_j) W_ij";
  } else {
    text =
        f.density_form == PortDensity::number ? "rho_i = m_i sum_j W_ij" : "rho_i = sum_j m_j W_ij";
  }
  if (f.self == 0 || f.self == 1 || !f.radial.is_named()) {
    text += std::abs(f.self) < 0.1 ? ", without j = i" : ", with j = i";
  } else {
    text += fmt::format(", with {:.4g} of the term j = i", f.self);
  }
  if (f.least_density > 0) text += fmt::format(", and at least {:.7g}", f.least_density);
  return text;
}

std::string force_text(const Recognised& force) {
  const Formula& f = force.formula;
  constexpr std::array<std::string_view, 4> left{"a_i", "rho_i a_i", "m_i a_i", "a_i"};
  constexpr std::array<std::string_view, 4> factor{"", "rho_i ", "m_i ", "1 / rho_i "};
  const auto per = static_cast<std::size_t>(f.per);
  std::string text = fmt::format("{} = {}{}sum_j {} grad W_ij", left[per], f.scale < 0 ? "+" : "-",
                                 factor[per], bracket_text(f.force_form));
  if (length(f.offset) > 0) text += fmt::format(" + {}({})", factor[per], as_list(f.offset));
  if (f.force_form == ForceForm::adami || f.force_form == ForceForm::number)
    text += ", V = m / rho";
  if (f.force_form == ForceForm::rest_density) {
    text += fmt::format(", m / rho0^2 = {:.6g}", std::abs(f.scale));
  }
  if (f.softening != 0) text += fmt::format(", along x_ij / (r + {:.3g})", f.softening);
  if (f.clamps_pressure) text += ", with negative pressures as 0";
  return text;
}

/// Gathers the lines and the flags side by side, so that neither leaves out what the other has.
class Describer {
 public:
  Describer(const Recognitions& all, const Dump& dump) : all_(all), dump_(dump) {
    for (const auto* field : {&all.density_change, &all.force, &all.density}) {
      if (*field) first_ = &**field;
      if (*field && (*field)->judgement.mass) result_.mass = (*field)->judgement.mass->value;
    }
  }

  Inferred describe() {
    result_.dim = dump_.dim;
    if (first_ == nullptr && !all_.counts) return result_;
    if (dump_.dim > 1) flag("dim", std::to_string(dump_.dim));
    if (first_ != nullptr) {
      describe_kernel();
      describe_mass();
    }
    describe_density();
    if (all_.force) describe_force(*all_.force);
    if (all_.counts) describe_counts(all_.counts->formula);
    describe_edges();
    return result_;
  }

 private:
  void line(std::string_view what, const std::string& text) {
    result_.formulas.push_back(fmt::format("{}: {}", what, text));
  }
  void flag(std::string_view name, std::string_view value) {
    result_.flags.push_back(fmt::format("--{}", name));
    result_.flags.emplace_back(value);
  }

  void describe_kernel() {
    const Formula& f = first_->formula;
    const Radial* slope = all_.force ? &all_.force->formula.radial : nullptr;
    const bool is_mueller =
        f.radial.is(KernelKind::poly6) && slope != nullptr && slope->is(KernelKind::spiky);
    result_.kernel = is_mueller ? "mueller" : kernel_name(f.radial);
    result_.support = f.support;
    line("kernel", kernel_text(*first_, dump_.dim));
    if (!f.radial.is_named()) return;
    // Whether poly6 comes with its own slope or the spiky one, only the force can tell.
    if (!all_.awaits_force || !f.radial.is(KernelKind::poly6)) flag("kernel", *result_.kernel);
    if (slope != nullptr && slope->is_named() && !slope->is(f.radial.kernel()) && !is_mueller) {
      flag("gradient-kernel", kernel_name(*slope));
    }
    // Where h varies, the median moves from frame to frame.
    if (f.pairing == Pairing::uniform) flag("support", fmt::format("{:.9g}", f.support));
    if (f.cutoff != 1) flag("cutoff", fmt::format("{:.3g}", f.cutoff));
  }

  void describe_mass() {
    if (!result_.mass) return;
    const int digits = first_->formula.radial.is_named() ? 9 : 4;
    line("mass", fmt::format(dump_.masses_vary ? fmt::runtime("the file's, with a median of {:.7g}")
                                               : fmt::runtime("m = {:.7g}"),
                             *result_.mass));
    if (!dump_.median_mass) flag("mass", fmt::format("{:.{}g}", *result_.mass, digits));
  }

  void describe_density() {
    if (all_.density) {
      result_.density_form = name_of(port_density_names, all_.density->formula.density_form);
      line("density", density_text(all_.density->formula));
    } else if (all_.density_is_integrated) {
      result_.density_form = "integrated";
    }
    if (result_.density_form) flag("density-form", *result_.density_form);
    if (!all_.density_change) return;
    const Formula& f = all_.density_change->formula;
    line("density",
         fmt::format(
             "d rho_i / dt = {} (v_i - v_j) . grad W_ij{}",
             f.by_volumes ? "rho_i sum_j (m_j / rho_j)" : "sum_j m_j",
             f.self != 0 ? fmt::format(", with a diffusion delta h c of {:.3g}", f.self) : ""));
  }

  void describe_force(const Recognised& force) {
    const Formula& f = force.formula;
    const Formula& kernel = first_->formula;
    result_.force_form = name_of(force_form_names, f.force_form);
    line("force", force_text(force));
    if (f.radial.kind() == Radial::Kind::value_as_slope) {
      line("gradient", "no slope, but the kernel " + kernel_text(force, dump_.dim));
    } else if (!f.radial.is_named() && kernel.radial.is_named()) {
      line("gradient", "a slope that we have no name for (see its plot)");
    } else if (f.radial.kernel() != kernel.radial.kernel() || f.pairing != kernel.pairing ||
               !is_close(f.support, kernel.support, 1e-3)) {
      line("gradient", "the slope of " + kernel_text(force, dump_.dim));
    }
    flag("force-form", *result_.force_form);
    if (const auto rest = force.judgement.rest_density) {
      flag("rest-density", fmt::format("{:.6g}", *rest));
    }
  }

  void describe_counts(const Formula& f) {
    line("neighbours", fmt::format("those within {:.7g}, {} the particle itself{}", f.support,
                                   f.self == 0 ? "without" : "with",
                                   f.walls.mass == WallMass::none ? "" : ", and walls"));
    if (first_ == nullptr) result_.support = f.support;
  }

  void describe_edges() {
    const Formula& f = first_ != nullptr ? first_->formula : all_.counts->formula;
    if (length(f.period) > 0) {
      result_.period = {f.period.x, f.period.y, f.period.z};
      if (dump_.dim < 3 && dump_.axes.back() < 2) result_.period->pop_back();
      line("period", as_list(f.period));
      flag("period", as_list(f.period));
    }
    if (f.lag != 0) line("positions", fmt::format("x - {:.7g} v", f.lag));
    const auto has_unseen_walls = [](const std::optional<Recognised>& one) {
      return one && one->has_unseen_walls;
    };
    if (!has_unseen_walls(all_.density) && !has_unseen_walls(all_.force) &&
        !has_unseen_walls(all_.counts) && !all_.awaits_force) {
      result_.flags.emplace_back("--no-other-walls");
    }
    const bool by_force = all_.force && all_.force->meets_walls;
    const Recognised* field =
        by_force && (all_.force->walls_fit || first_ == &*all_.force) ? &*all_.force : first_;
    if (field == nullptr || !field->meets_walls) return;
    const WallTerms& walls = field->formula.walls;
    line("walls", field->walls_fit ? describe_walls(walls, field->formula.is_force())
                                   : "of no model that we know");
    if (!field->walls_fit || (by_force && !all_.force->walls_fit) || !first_->walls_fit ||
        first_->formula.walls.mass != walls.mass) {
      return;
    }
    flag("wall-mass", name_of(wall_mass_names, walls.mass));
    if (field->formula.is_force() && walls.mass != WallMass::none) {
      flag("wall-pressure", name_of(wall_pressure_names, walls.pressure));
    }
  }

  const Recognitions& all_;
  const Dump& dump_;
  /// The field that speaks for the kernel.
  const Recognised* first_ = nullptr;
  Inferred result_;
};

}  // namespace

std::string as_list(const Vec3d& v) {
  return fmt::format("{:.9g},{:.9g},{:.9g}", v.x, v.y, v.z);
}

std::string name_of(DumpField field) {
  constexpr std::array names{"neighbours", "density", "pressure-acceleration", "density-change"};
  return names[static_cast<std::size_t>(field)];
}

std::string describe_walls(const WallTerms& walls, bool with_pressure) {
  if (walls.mass == WallMass::none) return "not in the sum";
  std::string text =
      walls.mass == WallMass::weighted
          ? fmt::format("weighted, m_b = {:.6g} m / sum_k W_bk", walls.weight)
          : (walls.weight == 1 ? std::string("of the fluid's or the file's mass")
                               : fmt::format("of {:.6g} times the fluid's mass", walls.weight));
  if (!with_pressure) return text;
  if (walls.pressure == WallPressureForm::own)
    return text + ", with the file's pressure and density";
  text += walls.pressure == WallPressureForm::mirrored
              ? fmt::format(
                    ", with p_b = {:.4g} p_i, which pushes {:.4g} times as hard as a full mirror",
                    walls.mirrored_share, (1 + walls.mirrored_share) / 2)
              : ", with the pressure extrapolated from the fluid";
  if (walls.state_equation) return text + " and the density of that pressure";
  return walls.density > 0 ? fmt::format("{} and rho_b = {:.6g}", text, walls.density) : text;
}

std::string summary_of(const Formula& f) {
  if (f.field == DumpField::neighbours) return fmt::format("a count within {:.4g}", f.support);
  return fmt::format(
      "{} with the {} kernel, a support of {:.4g} and a factor of {:.4g}{}",
      f.is_force() ? fmt::format("the {} form", name_of(force_form_names, f.force_form)) : "a sum",
      kernel_name(f.radial), f.support, f.scale,
      f.lag != 0 ? fmt::format(", at the positions of {:.2g} s earlier", f.lag) : "");
}

Inferred describe(const Recognitions& all, const Dump& dump) {
  return Describer(all, dump).describe();
}

}  // namespace sphbench
