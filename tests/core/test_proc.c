// The limit on memory, read from mock copies of /proc and /sys.
#include "platform/proc.h"
#include "support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static char root[32];

static int make_root(__attribute__((unused)) void **state) {
  snprintf(root, sizeof root, "/tmp/ife-proc-XXXXXX");
  return mkdtemp(root) ? 0 : -1;
}

static int remove_entry(const char *path, __attribute__((unused)) const struct stat *status,
                        __attribute__((unused)) int kind, __attribute__((unused)) struct FTW *at) {
  return remove(path);
}

static int remove_root(__attribute__((unused)) void **state) {
  return nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *name, const char *text) {
  char path[256];
  snprintf(path, sizeof path, "%s/%s", root, name);
  for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/'));) {
    *slash = '\0';
    mkdir(path, 0700);
    *slash = '/';
  }
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
}

#define assert_available(bytes) assert_close(proc_memory_available(root), bytes, 0)

TEST(without_a_limit_it_is_what_the_machine_has_free) {
  assert_true(isinf(proc_memory_available(root)));
  put("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:    500 kB\n");
  put("proc/self/cgroup", "0::/user.slice\nnonsense\n3:\n");
  put("sys/fs/cgroup/user.slice/memory.max", "max\n");
  assert_available(512000);
}

TEST(in_version_2_the_tightest_ancestor_counts) {
  put("proc/self/cgroup", "0::/slurm/job:7/step/task\n");
  put("sys/fs/cgroup/other/memory.max", "1\n");
  put("sys/fs/cgroup/slurm/job:7/step/task/memory.max", "max\n");
  put("sys/fs/cgroup/slurm/job:7/memory.max", "8000\n");
  put("sys/fs/cgroup/slurm/job:7/memory.stat", "anon_thp 5\nanon 1000\nfile 6000\n");
  assert_available(7000);
  put("sys/fs/cgroup/slurm/memory.max", "20000\n");
  put("sys/fs/cgroup/slurm/memory.stat", "anon 15000\n");
  assert_available(5000);
  put("sys/fs/cgroup/slurm/job:7/step/task/memory.max", "300\n");
  assert_available(300);
}

TEST(in_version_1_the_group_of_the_memory_controller_counts) {
  put("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:hugetlb,memory:/slurm/job/step\n0::/other\n");
  put("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1\n");
  put("sys/fs/cgroup/memory/slurm/job/step/memory.limit_in_bytes", "9223372036854771712\n");
  put("sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes", "8000\n");
  put("sys/fs/cgroup/memory/slurm/job/memory.stat", "rss 1\ntotal_rss 3000\ntotal_rss_huge 2\n");
  assert_available(5000);
}

TEST(a_container_has_its_own_group_at_the_top) {
  put("sys/fs/cgroup/memory.max", "4000\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n");
  assert_available(3000);
  put("proc/self/cgroup", "0::/\n");
  assert_available(4000);
  put("proc/self/cgroup", "9:memory:/docker/0123abc\n");
  assert_available(3000);
}

#define IN_A_NEW_ROOT(test) cmocka_unit_test_setup_teardown(test, make_root, remove_root)

int main(void) {
  const struct CMUnitTest tests[] = {
      IN_A_NEW_ROOT(without_a_limit_it_is_what_the_machine_has_free),
      IN_A_NEW_ROOT(in_version_2_the_tightest_ancestor_counts),
      IN_A_NEW_ROOT(in_version_1_the_group_of_the_memory_controller_counts),
      IN_A_NEW_ROOT(a_container_has_its_own_group_at_the_top),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
