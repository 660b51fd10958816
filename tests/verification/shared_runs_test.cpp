// What a run records, measures and saves when ranks share it.

#include <gmock/gmock.h>

#include "io/checkpoints/checkpoint_file.hpp"
#include "io/checkpoints/checkpoint_parts.hpp"
#include "io/particles/particle_table.hpp"
#include "io/results/results_json.hpp"
#include "kernels/base/random.hpp"
#include "solvers/setup/rank_refusal.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"
#include "tests/support/methods.hpp"
#include "tests/support/thread_ranks.hpp"
#include "verification/probes/spatial_share.hpp"
#include "verification/probes/volume.hpp"
#include "verification/runs/run.hpp"

namespace sphbench::test {
namespace {

namespace fs = std::filesystem;

/// Saves after one step, and goes on from the file if there is one.
class FileKeeper final : public RunKeeper {
 public:
  FileKeeper(fs::path file, int step, Communicator& ranks)
      : file_(std::move(file)), steps_left_(step), ranks_(ranks) {}
  std::optional<Snapshot> take_saved() override {
    if (!ranks_.any(fs::exists(file_))) return std::nullopt;
    return read_checkpoint(file_, ranks_);
  }
  bool is_due(double /*time*/, double /*dt*/) override { return --steps_left_ == 0; }
  void write(Snapshot& snapshot) override { write_checkpoint(file_, snapshot, ranks_); }

 private:
  fs::path file_;
  int steps_left_;
  Communicator& ranks_;
};

class SharedRun : public WithFolder {
 protected:
  /// It saves after `step` of the steps that it takes.
  std::string record_on(std::size_t count, const RunRequest& given, int step) const {
    return on_ranks(count, [&](Communicator& ranks) {
      RunRequest request = given;
      FileKeeper keeper(path("checkpoint.npz"), step, ranks);
      request.keeper = &keeper;
      RunRecord run = run_scene(request, make_initial_state(request.scene, ranks));
      EXPECT_EQ(run.ranks.size(), count > 1 ? count : 0);
      run.seconds = {};
      run.ranks = {};
      return run_to_json(run);
    })[0];
  }

  /// Each run takes over from the last one's checkpoint.
  void expect_one_record(const RunRequest& request,
                         std::initializer_list<std::size_t> counts) const {
    fs::remove(path("checkpoint.npz"));
    const std::string alone = record_on(1, request, 0);
    for (const std::size_t count : counts)
      EXPECT_TRUE(record_on(count, request, 4) == alone) << count << " ranks";
  }

  /// Twelve numbers, of which rank r has r + 1 at first.
  void save_on(std::size_t count) const {
    on_ranks(count, [&](Communicator& ranks) {
      Field<float> own(ranks.rank() + 1 < static_cast<int>(count)
                           ? static_cast<std::size_t>(ranks.rank() + 1)
                           : 12 - count * (count - 1) / 2);
      std::iota(own.begin(), own.end(), static_cast<float>(ranks.sum_before(own.size())));
      Snapshot snapshot;
      Archive::saving_to(snapshot).of_particles("values", own);
      write_checkpoint(path("checkpoint.npz"), snapshot, ranks);
      return 0;
    });
  }
  fs::path parts() const {
    std::vector<fs::path> folders;
    for (const auto& entry : fs::directory_iterator(path("."))) {
      if (entry.is_directory()) folders.push_back(entry.path());
    }
    EXPECT_EQ(folders.size(), 1);
    return folders.at(0);
  }
  std::string refusal_on(std::size_t count) const {
    return on_ranks(count, [&](Communicator& ranks) {
      return error_of([&] { read_checkpoint(path("checkpoint.npz"), ranks); });
    })[0];
  }
};

TEST_F(SharedRun, OfEveryBuiltInSceneHasTheRecordOfOneProcess) {
  std::size_t shared = 0;
  for (const BuiltinScene& scene : builtin_scenes()) {
    SCOPED_TRACE(scene.name);
    const std::size_t particles = scene.quick_particles;
    RunRequest request{
        scene.with_particles(static_cast<double>(particles > 5000 ? 2000 : particles)),
        scene.settings_for(""),
        find_backend("auto"),
        1,
        &scene,
        12};
    request.settings.damped_start = false;
    if (!refusal_of_ranks(request.scene).empty()) continue;
    expect_one_record(request, {3, 2});
    ++shared;
  }
  EXPECT_GE(shared, 24);
}

TEST_F(SharedRun, ResumesOnAnyNumberOfRanks) {
  for (const Method& method : methods_with_state()) {
    // Lists that last, state outside the fields, growing ids, and fields of each lifetime.
    const std::array names{"wcsph", "accurate bodies", "inflow", "usual pressure", "sleep"};
    if (std::ranges::count(names, method.name) == 0) continue;
    SCOPED_TRACE(method.name);
    RunRequest request{tank_scene({28, 6, 1}, {34, 14, 0}),
                       settings_for(method.solver),
                       find_backend("auto"),
                       1,
                       nullptr,
                       18};
    method.choose(request.scene, request.settings);
    expect_one_record(request, {1, 3, 5, 1});
  }
}

TEST_F(SharedRun, CountsWhatSpillsOverARim) {
  RunRequest request{tank_scene({28, 6, 1}, {28, 6, 0}),
                     settings_for("iisph"),
                     find_backend("auto"),
                     1,
                     nullptr,
                     60};
  Solid cup = box_solid({0, 0, -1}, {28 * spacing, 7 * spacing, 1});
  std::erase_if(cup.triangles,
                [](const Triangle& t) { return t[0].y > 0 && t[1].y > 0 && t[2].y > 0; });
  cup.role = SolidRole::container;
  request.scene.tank.reset();
  request.scene.solids = {cup};
  request.scene.blocks[0].velocity = {3, 3, 0};
  const std::string alone = record_on(1, request, 0);
  EXPECT_GT(run_from_json(alone, "").measurements.at("spilled"), 10);
  for (const std::size_t count : {3U, 2U})
    EXPECT_TRUE(record_on(count, request, 45) == alone) << count;
}

TEST_F(SharedRun, ReadsOnlyItsSliceOfACheckpoint) {
  for (const std::size_t writers : {1U, 3U, 4U}) {
    save_on(writers);
    for (const std::size_t readers : {1U, 2U, 6U}) {
      on_ranks(readers, [&](Communicator& ranks) {
        const Snapshot snapshot = read_checkpoint(path("checkpoint.npz"), ranks);
        Field<float> own;
        Archive::loading_from(snapshot).of_particles("values", own);
        Field<float> expected(12 / readers);
        std::iota(expected.begin(), expected.end(),
                  static_cast<float>(ranks.sum_before(expected.size())));
        EXPECT_EQ(own, expected) << writers << " to " << readers;
        return 0;
      });
    }
  }
}

TEST_F(SharedRun, RefusesAPartThatIsMissingDamagedOrAnothers) {
  save_on(3);
  const std::string earlier = read(parts() / "part_00002.npz");
  save_on(3);
  const std::string name = parts() / "part_00002.npz";
  std::string bytes = read(name);
  for (const std::size_t readers : {1U, 2U}) {
    write(name, earlier);
    EXPECT_THAT(refusal_on(readers), HasSubstr("part_00002.npz is not this part of"));
    write(name, read(parts() / "part_00001.npz"));
    EXPECT_THAT(refusal_on(readers), HasSubstr("part_00002.npz is not this part of"));
    write(name, bytes.substr(0, bytes.size() / 2));
    EXPECT_THAT(refusal_on(readers), HasSubstr("part_00002.npz is damaged"));
    std::string flipped = bytes;
    flipped[bytes.find("'shape': (9,)") + 90] ^= 1;
    write(name, flipped);
    EXPECT_THAT(refusal_on(readers),
                HasSubstr("part_00002.npz, 'values.npy': the compressed data is damaged"));
    fs::remove(name);
    EXPECT_THAT(refusal_on(readers), HasSubstr("part_00002.npz, which is missing"));
  }
}

TEST(FrameInPieces, OfFormatOneOpens) {
  const ParticleTable frame =
      read_particles(SPHBENCH_SOURCE "/tests/fixtures/frame-in-pieces-1/frame_000000020.pvtu",
                     Columns(std::vector<Quantity>{Quantity::x, Quantity::y, Quantity::z}));
  EXPECT_EQ(frame.size(), 46);
}

TEST(OverRanks, AProbeOfNeighboursHoldsOnlyItsShareOfMixedFluid) {
  Random random(1);
  const Period period{{}, {1.9, 0, 0}};
  std::vector<Vec3d> points(2000);
  for (Vec3d& x : points) x = period.wrapped(random.vector(2));
  constexpr double reach = 0.03;
  const auto is_lonely = [&](const Vec3d& x, const auto& among) {
    std::size_t near = 0;
    for (std::size_t k = 0; k < among.size(); ++k)
      near += length(period.shortest(among[k] - x)) < reach ? 1 : 0;
    return near == 1;
  };
  on_ranks(5, [&](Communicator& ranks) {
    VectorField<double> own;
    for (std::size_t id = 0; id < points.size(); ++id) {
      if (IdShare::among(ranks, 2000).holds(id)) own.push_back(points[id]);
    }
    const SpatialShare share(ranks, own, reach, period);
    EXPECT_LT(share.points().size(), points.size() * 2 / 3);
    std::vector<bool> marks;
    for (std::size_t k = 0; k < share.points().size(); ++k)
      marks.push_back(is_lonely(share.points()[k], share.points()));
    marks = share.collect(marks);
    for (std::size_t i = 0; i < own.size(); ++i) EXPECT_EQ(marks[i], is_lonely(own[i], points));
    return 0;
  });
}

TEST(OverRanks, PercentilesAndVolumesAreThoseOfOneProcess) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Conventions conventions = Conventions::for_spacing(0.01, seed % 2 == 0 ? 3 : 2);
    // A period of 65 nodes ends in a district of one.
    const Period period{{}, {seed % 3 == 0 ? 0.325 : 0, 0, 0}};
    std::vector<Vec3d> points(3000);
    for (Vec3d& x : points)
      x = period.wrapped(each_times({0.5, 0.1, 0.05}, random.vector(conventions.dim)));
    const double fraction = std::min(static_cast<double>(seed) / 4, 1.0);
    const auto measure = [&](Communicator& ranks) {
      VectorField<double> own;
      std::vector<double> values;
      for (std::size_t id = 0; id < points.size(); ++id) {
        if (!IdShare::among(ranks, 4500).holds(id)) continue;
        own.push_back(points[id]);
        values.push_back(std::round(100 * points[id].x));  // With ties.
      }
      return std::pair(percentile(values, fraction, ranks),
                       occupied_volume(own, conventions, period, {}, 300, ranks));
    };
    const auto alone = measure(Communicator::alone());
    EXPECT_GT(alone.second, 100 * conventions.cell_volume());
    for (const auto& shared : on_ranks(3, measure)) EXPECT_EQ(shared, alone) << seed;
  }
}

}  // namespace
}  // namespace sphbench::test
