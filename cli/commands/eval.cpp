#include <fmt/format.h>

#include "cli/options/claims.hpp"
#include "cli/options/common.hpp"
#include "io/frames/particle_csv.hpp"
#include "io/outputs/output_file.hpp"
#include "io/particles/particle_source.hpp"
#include "io/particles/placement.hpp"
#include "reports/escape.hpp"
#include "verification/ports/evaluate.hpp"

namespace sphbench {
namespace {

void print_note(const std::string& note) {
  fmt::print(stderr, "warning: {}\n", printable(note));
}

ExitCode eval(const Arguments& arguments) {
  const Conventions conventions = conventions_from(arguments);
  const std::filesystem::path in = arguments.operands()[0];
  std::filesystem::path out = arguments.text("out").value_or("sphbench-out/eval.csv");
  if (out == "-") out = "/dev/stdout";
  refuse_to_replace(in, out);
  for (const char* other : {".vtk", ".vtu", ".vtp", ".ply", ".npy", ".bgeo", ".gz", ".npz", ".h5",
                            ".hdf5", ".h5part", ".vtkhdf", ".pvd", ".lammpstrj"}) {
    if (out.extension() == other)
      throw InputError("eval writes CSV, which " + out.string() + " does not name");
  }
  const Backend backend = find_backend(arguments.text("backend").value_or("reference"));
  const int threads = threads_from(arguments);
  const Vec3d period = period_from(arguments).value_or(Vec3d{});
  const FrameChoice choice = frame_choice(arguments.text("frame"));

  const ParticleSource source(in, Columns({Quantity::pressure}, arguments.list("columns", true)),
                              {arguments.text("set").value_or("")}, print_note);
  for (std::size_t k = 0; k < source.frame_count(); ++k) refuse_to_replace(source.file_of(k), out);
  const ParticleTable table = source.read_chosen(choice);
  if (table.size() == 0) throw InputError(table.source + ": it holds no particles");
  if (const auto flat = flatness_warning(table, conventions.spacing);
      flat && conventions.dim == 3) {
    print_note(*flat);
  }
  const EvaluatedFields fields = evaluate(table, conventions, backend, threads, period);

  const VectorField<double> position = table.position();
  std::vector<CsvColumn> columns{{"x", &position.x},
                                 {"y", &position.y},
                                 {"z", &position.z},
                                 {"neighbours", &fields.neighbours},
                                 {"density", &fields.density}};
  if (table.has(Quantity::pressure)) {
    const VectorField<double>& a = fields.pressure_acceleration;
    columns.insert(columns.end(),
                   {{"pressure_ax", &a.x}, {"pressure_ay", &a.y}, {"pressure_az", &a.z}});
  }
  if (out.has_parent_path() && !std::filesystem::exists(out)) prepare_folder(out.parent_path());
  write_particle_csv(out, table.id, columns);
  if (!arguments.has("quiet")) {
    fmt::print(stderr, "Wrote {} particles{} to {}\n", table.id.size(),
               table.source == in.string() ? "" : " of " + printable(table.source),
               printable(out.string()));
  }
  return ExitCode::passed;
}

}  // namespace

Command eval_command() {
  return {
      "eval",
      "Compute neighbours, density and pressure force on your particles",
      "Reads positions, and ids and pressures if present, from a text table or a VTK, HDF5,\n"
      "NumPy, PLY, BGEO, LAMMPS, XYZ, Tecplot or JSON file. Writes id,x,y,z,neighbours,density\n"
      "in the same order, and pressure_ax,pressure_ay,pressure_az if there are pressures.\n"
      "--radius is required.\n\n"
      "Example: sphbench eval particles.csv --radius 0.025 --out fields.csv",
      {{"FILE"},
       {{"Input", {columns_option(), frame_option(), set_option(), period_option()}},
        convention_options(),
        general_options(
            {"out", "FILE", "the CSV file to write, or - (default: sphbench-out/eval.csv)"},
            "default: reference")}},
      eval};
}

}  // namespace sphbench
