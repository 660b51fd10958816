// sphbench._core: the public C++ API, name by name. sphbench/_core.pyi has its types.

#include <atomic>
#include <chrono>

#include "python/bindings/dictionaries.hpp"

namespace sphbench::python {
namespace {

using namespace py::literals;
using Unlocked = py::call_guard<py::gil_scoped_release>;

template <class Work>
auto without_gil(const Work& work) {
  const py::gil_scoped_release release;
  return work();
}

/// Lets one thread end the work of another, the next time that it reports its progress.
class Stop {
 public:
  void request() { is_requested_ = true; }
  api::Progress progress() const {
    return [this](double /*fraction*/) {
      if (is_requested_) throw std::runtime_error("stopped");
    };
  }

 private:
  std::atomic<bool> is_requested_{false};
};

/// Runs Python's signal handlers, but seldom: taking the GIL from a busy thread costs 5 ms.
api::Progress answering_signals() {
  using Clock = std::chrono::steady_clock;
  return [last = Clock::now()](double /*fraction*/) mutable {
    if (Clock::now() - last < std::chrono::milliseconds(100)) return;
    const py::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    last = Clock::now();
  };
}

api::Frame frame_of(const std::map<std::string, py::bytes>& fields,
                    const std::vector<std::string>& type) {
  const auto bytes = [&](const char* name) {
    return fields.contains(name) ? fields.at(name) : py::bytes();
  };
  const auto scalars = [&](const char* name) { return values_in<double>(bytes(name)); };
  const auto vectors = [&](const char* name) { return values_in<api::Vector>(bytes(name)); };
  return {vectors("position"),
          vectors("velocity"),
          scalars("density"),
          scalars("pressure"),
          scalars("neighbours"),
          vectors("pressure_acceleration"),
          vectors("acceleration"),
          scalars("mass"),
          scalars("h"),
          type};
}

py::dict fields_of(const api::Simulation& simulation) {
  std::map<std::string, std::vector<double>> others;
  const api::Fields fields = without_gil([&] {
    for (const std::string& name : simulation.other_field_names())
      others[name] = simulation.other_field(name);
    return simulation.fields();
  });
  py::dict other_bytes;
  for (const auto& [name, values] : others) other_bytes[py::str(name)] = bytes_of(values);
  return py::dict("position"_a = bytes_of(fields.position),
                  "velocity"_a = bytes_of(fields.velocity), "density"_a = bytes_of(fields.density),
                  "pressure"_a = bytes_of(fields.pressure), "others"_a = other_bytes);
}

void bind_scenes(py::module_& module) {
  using api::Scene;
  using api::Simulation;
  py::class_<Scene>(module, "Scene")
      .def_static("load", &Scene::load, Unlocked())
      .def_static("from_json", &Scene::from_json, Unlocked())
      .def_static("dam", &Scene::dam, Unlocked())
      .def("with_options", &Scene::with_options, Unlocked())
      .def("spacing", &Scene::spacing)
      .def("duration", &Scene::duration)
      .def("run", [](const Scene& scene, const Stop& stop) {
        return dict_of(without_gil([&] { return scene.run({}, stop.progress()); }));
      });
  py::class_<Simulation>(module, "Simulation")
      .def(py::init([](const Scene& scene) {
        return without_gil([&] { return std::make_unique<Simulation>(scene); });
      }))
      .def("step", &Simulation::step, Unlocked())
      .def(
          "run_until",
          [](Simulation& simulation, double time) {
            simulation.run_until(time, answering_signals());
          },
          Unlocked())
      .def("time", &Simulation::time)
      .def("steps", &Simulation::steps)
      .def("compression", &Simulation::compression)
      .def("warnings", &Simulation::warnings)
      .def("fields", fields_of);
}

void bind_frames(py::module_& module) {
  using api::Frame;
  py::class_<Frame>(module, "Frame").def(py::init(&frame_of));
  module.def(
      "validate", [](const Frame& frame, const api::Options& options, const py::bytes& boundary,
                     std::optional<api::Scene> scene, std::optional<Frame> next, const Stop& stop) {
        const api::FrameContext context{values_in<api::Vector>(boundary), std::move(scene),
                                        std::move(next)};
        return dict_of(
            without_gil([&] { return api::validate(frame, options, context, stop.progress()); }));
      });
  module.def("evaluate", [](const Frame& frame, const api::Options& options) {
    const Frame found = without_gil([&] { return api::evaluate(frame, options); });
    return py::dict("neighbours"_a = bytes_of(found.neighbours),
                    "density"_a = bytes_of(found.density),
                    "pressure_acceleration"_a = bytes_of(found.pressure_acceleration));
  });
}

void bind_golden_cases(py::module_& module) {
  using api::GoldenCase;
  using Answers = std::map<std::string, std::pair<std::size_t, py::bytes>>;
  py::class_<GoldenCase>(module, "GoldenCase")
      .def_static("all", &GoldenCase::all, Unlocked())
      .def("name", &GoldenCase::name)
      .def("manifest", &GoldenCase::manifest)
      .def("stages", [](const GoldenCase& golden) { return list_of(golden.stages()); })
      .def("inputs",
           [](const GoldenCase& golden) {
             py::dict inputs;
             for (const auto& [name, array] : golden.inputs())
               inputs[py::str(name)] = dict_of(array);
             return inputs;
           })
      .def("compare",
           [](const GoldenCase& golden, const Answers& given, const api::Options& options) {
             std::map<std::string, api::Array> answers;
             for (const auto& [name, answer] : given)
               answers[name] = {answer.first, values_in<double>(answer.second)};
             return dict_of(without_gil([&] { return golden.compare(answers, options); }));
           });
}

py::dict check_function(const py::function& function, const api::Options& options) {
  const auto port = [&](const std::string& pass, const sphbench_input& in, api::Array& out) {
    const py::gil_scoped_acquire acquire;
    const py::object result = function(pass, dict_of(in), out.components);
    if (result.is_none()) return false;
    out.values = values_in<double>(result.cast<py::bytes>());
    return true;
  };
  return dict_of(without_gil([&] { return api::check_port(port, options); }));
}

/// pybind11's own translation loses a message that quotes a path or a file that is not in UTF-8.
template <class Error>
void bind_error(py::module_& module, const char* name) {
  static const py::handle type = py::exception<Error>(module, name).release();
  // NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is pybind11's.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const Error& error) {
      const py::object text = py::bytes(error.what()).attr("decode")("utf-8", "backslashreplace");
      PyErr_SetObject(type.ptr(), text.ptr());
    }
  });
}

void bind_all(py::module_& module) {
  bind_error<api::BadInput>(module, "BadInput");
  bind_error<api::BlewUp>(module, "BlewUp");
  py::class_<Stop>(module, "Stop").def(py::init()).def("request", &Stop::request);
  module.def("version", &api::version);
  module.def("backends", &api::backends);
  module.def("solvers", &api::solvers);
  module.def("scenes", &api::scenes);
  module.def("scene_options", [] { return list_of(api::scene_options()); });
  module.def("port_passes", &api::port_passes);
  module.def("check_port", check_function);
  bind_scenes(module);
  bind_frames(module);
  bind_golden_cases(module);
}

}  // namespace
}  // namespace sphbench::python

PYBIND11_MODULE(_core, module) {
  sphbench::python::bind_all(module);
}
