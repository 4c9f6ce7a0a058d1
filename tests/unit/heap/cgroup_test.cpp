// The limits come from the process's own group. These tests lay out a /proc and a cgroup file system of their own.
#include "vm/base/cgroup.h"

#include <climits>

#include "tests/support/support.h"

namespace newvm {
namespace {

class Cgroup : public testing::Test {
 protected:
  // `kind` is what mountinfo has after the dash.
  void mount(const std::string& root, const std::string& name, const std::string& kind) {
    mounts_ += "30 24 0:26 " + root + " " + folder / name + " rw,nosuid shared:4 - " + kind + "\n";
    folder.write("mountinfo", mounts_);
  }
  [[nodiscard]] size_t memory() const { return cgroup::memory_limit(folder.path()); }
  [[nodiscard]] int processors() const { return cgroup::processor_limit(folder.path()); }

  test::TempFolder folder;

 private:
  std::string mounts_;
};

TEST_F(Cgroup, Version2TakesTheTightestOfItsOwnGroupAndThoseAbove) {
  mount("/", "fs", "cgroup2 cgroup2 rw");
  folder.write("cgroup", "0::/user.slice/job.scope\n");
  folder.write("fs/other.slice/memory.max", "1000\n");
  folder.write("fs/user.slice/memory.max", "max\n");
  folder.write("fs/user.slice/cpu.max", "max 100000\n");
  EXPECT_EQ(memory(), SIZE_MAX);
  EXPECT_EQ(processors(), INT_MAX);
  folder.write("fs/user.slice/job.scope/memory.max", "536870912\n");
  folder.write("fs/user.slice/job.scope/cpu.max", "150000 100000\n");
  EXPECT_EQ(memory(), 536870912U);
  EXPECT_EQ(processors(), 2);
  folder.write("fs/user.slice/memory.max", "268435456\n");
  EXPECT_EQ(memory(), 268435456U);
}

TEST_F(Cgroup, Version1HasAMountForEachControllerAndAContainerSeesItsGroupAsTheRoot) {
  mount("/", "unified", "cgroup2 cgroup2 rw");
  mount("/docker/ab", "memory", "cgroup cgroup rw,memory");
  mount("/", "cpuset", "cgroup cgroup rw,cpuset");
  mount("/", "cpu", "cgroup cgroup rw,cpu,cpuacct");
  folder.write("cgroup", "5:cpuset:/\n4:cpu,cpuacct:/batch\n3:memory:/docker/ab\n0::/\n");
  folder.write("memory/memory.limit_in_bytes", "104857600\n");
  folder.write("cpu/cpu.cfs_quota_us", "-1\n");
  folder.write("cpu/cpu.cfs_period_us", "100000\n");
  folder.write("cpu/batch/cpu.cfs_quota_us", "300000\n");
  folder.write("cpu/batch/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(memory(), 104857600U);
  EXPECT_EQ(processors(), 3);
}

TEST_F(Cgroup, MissingOrMalformedFilesSetNoLimit) {
  EXPECT_EQ(memory(), SIZE_MAX);
  mount("/", "fs", "cgroup2 cgroup2 rw");
  folder.write("cgroup", "nonsense");
  folder.write("fs/memory.max", "plenty");
  folder.write("fs/cpu.max", "5 0");
  EXPECT_EQ(memory(), SIZE_MAX);
  EXPECT_EQ(processors(), INT_MAX);
}

}  // namespace
}  // namespace newvm
