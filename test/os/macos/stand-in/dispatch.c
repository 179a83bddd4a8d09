// Blocks, the main queue and the run loop that serves it.
#include "stand-in.h"
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

// The layout is that of clang's Block ABI.
typedef struct Block {
  void *class;
  int flags, reserved;
  void (*invoke)(struct Block *);
  struct {
    unsigned long reserved, size;
    void (*copy)(struct Block *to, const struct Block *from);
    void (*dispose)(struct Block *);
  } *descriptor;
} Block;
enum { HAS_COPY_AND_DISPOSE = 1 << 25, CAPTURED_OBJECT = 3 };

void *_NSConcreteStackBlock[32], *_NSConcreteGlobalBlock[32];
char _dispatch_main_q;
long live_blocks;

void *copy_block(const void *original) {
  const Block *block = original;
  require(block && (block->class == _NSConcreteStackBlock || block->class == _NSConcreteGlobalBlock), "not a block");
  Block *copy = memcpy(malloc(block->descriptor->size), block, block->descriptor->size);
  if (block->flags & HAS_COPY_AND_DISPOSE) block->descriptor->copy(copy, block);
  __atomic_add_fetch(&live_blocks, 1, __ATOMIC_RELAXED);
  return copy;
}

void release_block(void *copy) {
  Block *block = copy;
  if (block->flags & HAS_COPY_AND_DISPOSE) block->descriptor->dispose(block);
  free(block);
  __atomic_sub_fetch(&live_blocks, 1, __ATOMIC_RELAXED);
}

void _Block_object_assign(void *to, const void *object, int kind) {
  require(kind == CAPTURED_OBJECT, "a capture of kind %d", kind);
  *(Object **)to = retain((Object *)object);
}

void _Block_object_dispose(const void *object, int kind) {
  let_go((Object *)object);
}

typedef struct Task {
  uint64_t when;
  Block *block;
  struct Task *next;
} Task;

// Two lists in order of time. A new timer is nearly always the last, so the search for its place starts at `recent`.
typedef struct { Task *first, *recent; } Tasks;
static Tasks ready, timers;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int wake;

__attribute__((constructor)) static void make_wake(void) { wake = eventfd(0, EFD_NONBLOCK); }

uint64_t dispatch_time(uint64_t from, int64_t nanoseconds) {
  require(from == 0, "a time that does not count from now");
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000ull + now.tv_nsec + nanoseconds;
}

static void add(Tasks *tasks, uint64_t when, void *queue, const void *block) {
  require(queue == &_dispatch_main_q, "an unknown queue");
  Task *task = malloc(sizeof *task);
  pthread_mutex_lock(&lock);
  Task **place = tasks->recent && tasks->recent->when <= when ? &tasks->recent->next : &tasks->first;
  while (*place && (*place)->when <= when) place = &(*place)->next;
  *task = (Task){when, copy_block(block), *place};
  tasks->recent = *place = task;
  pthread_mutex_unlock(&lock);
}

void dispatch_after(uint64_t when, void *queue, const void *block) { add(&timers, when, queue, block); }

void dispatch_async(void *queue, const void *block) {
  add(&ready, 0, queue, block);
  eventfd_write(wake, 1);
}

static bool run_one(Tasks *tasks) {
  pthread_mutex_lock(&lock);
  Task *task = tasks->first && tasks->first->when <= dispatch_time(0, 0) ? tasks->first : NULL;
  if (task) tasks->first = task->next;
  if (task == tasks->recent) tasks->recent = NULL;
  pthread_mutex_unlock(&lock);
  if (!task) return false;
  task->block->invoke(task->block);
  release_block(task->block);
  free(task);
  return true;
}

void run_loop(void) {
  require(gettid() == getpid(), "the run loop is off the main thread");
  struct pollfd sources[] = {{wake, POLLIN, 0}, {event_socket(), POLLIN, 0}};
  for (;;) {
    while (run_one(&ready) || run_one(&timers)) {}
    int64_t wait = timers.first ? (int64_t)(timers.first->when - dispatch_time(0, 0)) / 1000000 + 1 : 1000;
    poll(sources, 2, wait < 0 ? 0 : wait);
    eventfd_t count;
    if (sources[0].revents) eventfd_read(wake, &count);
    if (sources[1].revents) read_events();
  }
}
