#include "bench/mpi/launch.hpp"

#include <gtest/gtest.h>

#include <map>

namespace sphbench::test {
namespace {

Launch launch_with(const std::map<std::string, std::string>& variables) {
  return launch_from([&](const char* name) {
    return variables.contains(name) ? variables.at(name).c_str() : nullptr;
  });
}

TEST(Launch, ABatchScriptIsOneProcessWithAllItsCores) {
  const Launch batch =
      launch_with({{"SLURM_NTASKS", "8"}, {"SLURM_PROCID", "0"}, {"SLURM_TASKS_PER_NODE", "8"}});
  EXPECT_FALSE(batch.offers_mpi || batch.has_several_tasks);
  EXPECT_EQ(batch.ranks_on_host, 1);
}

TEST(Launch, MpiIsStartedOnlyWhereItHasAServer) {
  EXPECT_TRUE(launch_with({{"OMPI_COMM_WORLD_SIZE", "2"}}).offers_mpi);
  EXPECT_TRUE(launch_with({{"PMI_SIZE", "2"}}).offers_mpi);
  EXPECT_TRUE(launch_with({{"PMIX_RANK", "0"}, {"PMIX_SERVER_URI4", "x"}}).offers_mpi);
  EXPECT_TRUE(launch_with({{"PMI_SIZE", "2"}, {"SLURM_STEP_ID", "0"}}).offers_only_slurms_pmi);
  EXPECT_FALSE(launch_with({{"PMIX_RANK", "1"}}).offers_mpi);
  EXPECT_FALSE(launch_with({{"SLURM_STEP_NUM_TASKS", "2"}}).offers_mpi);
  EXPECT_FALSE(
      launch_with({{"PMIX_RANK", "0"}, {"PMIX_SERVER_URI4", "x"}, {"SLURM_STEP_NUM_TASKS", "1"}})
          .offers_mpi);
}

TEST(Launch, ATaskOfSrunKnowsItsNodesTasksAndCores) {
  for (const auto& [node, tasks] :
       std::map<std::string, std::size_t>{{"0", 4}, {"1", 4}, {"2", 3}, {"3", 2}, {"9", 1}}) {
    const Launch task = launch_with({{"SLURM_STEP_NUM_TASKS", "15"},
                                     {"SLURM_STEP_TASKS_PER_NODE", "4(x2),3,2(x2)"},
                                     {"SLURM_NODEID", node},
                                     {"SLURM_CPUS_ON_NODE", "12"}});
    EXPECT_EQ(task.ranks_on_host, tasks) << node;
    EXPECT_EQ(task.cores_on_host, 12);
    EXPECT_TRUE(task.has_several_tasks);
  }
  EXPECT_EQ(launch_with({{"SLURM_STEP_NUM_TASKS", "2"},
                         {"SLURM_CPUS_PER_TASK", "3"},
                         {"SLURM_CPUS_ON_NODE", "64"}})
                .cores_on_host,
            6);
}

TEST(Launch, ARankTakesItsShareOfTheJobsCoresAndAtLeastOne) {
  EXPECT_EQ((HostShare{4, 9}.cores_of_a_rank()), 2);
  EXPECT_EQ((HostShare{4, 2}.cores_of_a_rank()), 1);
}

}  // namespace
}  // namespace sphbench::test
