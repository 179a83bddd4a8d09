// Runs one slice of the shipped Mach-O library on Linux, bound to the C library and the stand-in.
// Usage: run-slice SLICE PLAN. The plan, from build.ts, says what dyld would do.
#include "stand-in.h"
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

extern char _NSConcreteStackBlock[], _NSConcreteGlobalBlock[];
void _Block_object_assign(), _Block_object_dispose(), dispatch_async(), dispatch_after(), dispatch_time();

#define LIB_SYSTEM(name) EXPORT("", name)
static const Symbol IMPORTS[] = {
    {"", "dlopen", stand_in_dlopen}, {"", "dlsym", stand_in_dlsym}, {"", "dyld_stub_binder", abort},
    LIB_SYSTEM(_NSConcreteStackBlock), LIB_SYSTEM(_NSConcreteGlobalBlock), LIB_SYSTEM(_Block_object_assign),
    LIB_SYSTEM(_Block_object_dispose), LIB_SYSTEM(_dispatch_main_q), LIB_SYSTEM(dispatch_async),
    LIB_SYSTEM(dispatch_after), LIB_SYSTEM(dispatch_time), LIB_SYSTEM(_exit), LIB_SYSTEM(fdopen), LIB_SYSTEM(fflush),
    LIB_SYSTEM(free), LIB_SYSTEM(fwrite), LIB_SYSTEM(getline), LIB_SYSTEM(pthread_create), LIB_SYSTEM(strcmp),
    LIB_SYSTEM(strlen), LIB_SYSTEM(strsep), LIB_SYSTEM(strtoll), {0},
};

int main(int count, char **arguments) {
  FILE *slice = fopen(arguments[1], "r"), *plan = fopen(arguments[2], "r");
  char *base = mmap(NULL, 1 << 24, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  char step[16], name[100];
  unsigned long address, offset, size;
  while (fscanf(plan, "%15s %lx", step, &address) == 2) {
    const void **slot = (const void **)(base + address);
    if (!strcmp(step, "map") && fscanf(plan, "%lu %lu", &offset, &size) == 2) {
      require(pread(fileno(slice), slot, size, offset) == (long)size, "a segment is cut short");
    } else if (!strcmp(step, "rebase")) {
      *slot = base + (uintptr_t)*slot;
    } else if (!strcmp(step, "bind") && fscanf(plan, "%99s", name) == 1) {
      const Symbol *symbol = IMPORTS;
      // Mach-O puts an underscore before each name.
      while (symbol->name && strcmp(symbol->name, name + (*name == '_'))) symbol++;
      require(symbol->name, "libSystem has no %s", name);
      *slot = symbol->address;
    } else {
      __builtin___clear_cache(base, base + (1 << 20));
      ((void (*)(void))slot)();
    }
  }
  return 1;
}
