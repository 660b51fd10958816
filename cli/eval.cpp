#include <fmt/format.h>

#include "cli/common.hpp"
#include "io/output_file.hpp"
#include "io/particle_csv.hpp"
#include "reports/escape.hpp"
#include "verification/evaluate.hpp"

namespace sphbench {
namespace {

ExitCode eval(const Arguments& arguments) {
  const Conventions conventions = conventions_from(arguments);
  const std::filesystem::path in = arguments.operands()[0];
  std::filesystem::path out = arguments.text("out").value_or("sphbench-out/eval.csv");
  if (out == "-") out = "/dev/stdout";
  refuse_to_replace(in, out);
  for (const char* other : {".vtk", ".vtu", ".vtp", ".ply", ".npy", ".bgeo", ".gz"}) {
    if (out.extension() == other)
      throw InputError("eval writes CSV, which " + out.string() + " does not name");
  }
  const Backend backend = find_backend(arguments.text("backend").value_or("reference"));
  const int threads = threads_from(arguments);

  const ParticleTable table =
      read_particles(in, Columns({Quantity::pressure}, arguments.list("columns", true)));
  const EvaluatedFields fields = evaluate(table, conventions, backend, threads);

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
    fmt::print(stderr, "Wrote {} particles to {}\n", table.id.size(), printable(out.string()));
  }
  return ExitCode::passed;
}

}  // namespace

Command eval_command() {
  return {"eval",
          "Compute neighbours, density and pressure force on your particles",
          "Reads positions, and ids and pressures if present, from a text table, VTK, VTU, VTP,\n"
          "PLY, NPY or BGEO file. Writes id,x,y,z,neighbours,density in the same order, and\n"
          "pressure_ax,pressure_ay,pressure_az if there are pressures. --radius is required.\n\n"
          "Example: sphbench eval particles.csv --radius 0.025 --out fields.csv",
          {{"FILE"},
           {{"Input", {columns_option()}},
            convention_options(),
            general_options(
                {"out", "FILE", "the CSV file to write, or - (default: sphbench-out/eval.csv)"},
                "default: reference")}},
          eval};
}

}  // namespace sphbench
