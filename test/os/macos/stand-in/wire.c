// The two sockets to mac.ts: one for calls that wait, one for callbacks and events.
// Calls go out as JSON. Values come back as the words of `encode` in wire.ts.
#include "stand-in.h"
#include <stdarg.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

__attribute__((weak)) size_t __sanitizer_get_current_allocated_bytes(void);

void violation(const char *format, ...) {
  char path[300];
  snprintf(path, sizeof path, "%s/fault.%d", getenv("STAND_IN_FOLDER"), getpid());
  FILE *file = fopen(path, "w");
  va_list arguments;
  va_start(arguments, format);
  vfprintf(file, format, arguments);
  fclose(file);
  _exit(70);
}

static int connect_to_mac(void) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", getenv("STAND_IN_FOLDER"));
  int descriptor = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connect(descriptor, (struct sockaddr *)&address, sizeof address)) _exit(71);
  return descriptor;
}

static void send_call(int descriptor, long id, const char *name, const char *format, va_list arguments) {
  char *text;
  if (vasprintf(&text, format, arguments) < 0) abort();
  dprintf(descriptor, "[%d,%ld,\"%s\",[%s]]\n", getpid(), id, name, text);
  free(text);
}

static void write_json(FILE *out, Object *object) {
  const char *class = object ? expect(object, NULL)->class : "";
  if (!object) {
    fputs("null", out);
  } else if (!strcmp(class, "String")) {
    fputc('"', out);
    for (long i = 0; i < object->count; i++) fprintf(out, "\\u%04x", ((uint16_t *)object->contents)[i]);
    fputc('"', out);
  } else if (!strcmp(class, "Data")) {
    fputc('"', out);
    for (long i = 0; i < object->count; i++) fprintf(out, "%02x", ((uint8_t *)object->contents)[i]);
    fputc('"', out);
  } else if (!strcmp(class, "Boolean")) {
    fputs(object->integer ? "true" : "false", out);
  } else if (!strcmp(class, "Number")) {
    fprintf(out, "%.17g", object->is_real ? object->real : object->integer);
  } else {
    bool is_array = !strcmp(class, "Array");
    fputc(is_array ? '[' : '{', out);
    for (long i = 0; i < object->count; i++) {
      if (i) fputc(!is_array && i % 2 ? ':' : ',', out);
      write_json(out, item(object, i));
    }
    fputc(is_array ? ']' : '}', out);
  }
}

const char *json(Object *object) {
  static char *text;
  size_t size;
  free(text);
  FILE *out = open_memstream(&text, &size);
  write_json(out, object);
  fclose(out);
  return text;
}

static Object *from_hex(const char *class, const char *hex, size_t unit) {
  Object *object = create(class);
  size_t size = strlen(hex) / 2;
  uint8_t *bytes = object->contents = malloc(size + 1);
  for (size_t i = 0; i < size; i++) {
    char high = hex[2 * i], low = hex[2 * i + 1];
    bytes[i] = (high > '9' ? high - 'a' + 10 : high - '0') * 16 + (low > '9' ? low - 'a' + 10 : low - '0');
  }
  object->count = size / unit;
  return object;
}

// The checked strsep of AddressSanitizer measures the whole rest of the line at each call.
static char *next_word(char **rest) {
  char *word = *rest, *end = word;
  while (*end && *end != ' ') end++;
  *rest = end + (*end != 0);
  *end = 0;
  return word;
}

static Object *parse(char **rest) {
  static const char *const CLASSES[] = {"Array", "Dictionary", "MRClient", "MRCommandInfo", "MRArtwork", "NSURL"};
  char *word = next_word(rest);
  Object *object;
  switch (*word++) {
    case 's': return from_hex("String", word, 2);
    case 'x': return from_hex("Data", word, 1);
    case 'f':
      (object = create("Data"))->count = atol(word);
      object->contents = memset(malloc(object->count), atoi(next_word(rest)), object->count);
      return object;
    case 'r': return create_real(strtod(word, NULL));
    case 't': return (object = create("Date"))->real = strtod(word, NULL), object;
    case 'i': return (object = create("Number"))->integer = strtoll(word, NULL, 10), object;
    case 'b': return (object = create("Boolean"))->integer = *word == '1', object;
    case 'c':
      for (size_t i = 0; i < sizeof CLASSES / sizeof *CLASSES; i++) {
        if (strcmp(word, CLASSES[i])) continue;
        object = create(CLASSES[i]);
        for (long count = atol(next_word(rest)); count > 0; count--) append(object, parse(rest));
        return object;
      }
      violation("unknown class %s", word);
    default: return NULL;
  }
}

static Object *call_with(const char *name, const char *format, va_list arguments) {
  static FILE *socket;
  if (!socket) socket = fdopen(connect_to_mac(), "r");
  send_call(fileno(socket), 0, name, format, arguments);
  char *line = NULL;
  size_t capacity;
  long length = getline(&line, &capacity, socket);
  if (length <= 0) _exit(71);
  line[length - 1] = 0;
  char *rest = line;
  Object *answer = parse(&rest);
  free(line);
  return answer;
}

Object *call(const char *name, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  return call_with(name, format, arguments);
}

int64_t call_for_integer(const char *name, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  Object *answer = call_with(name, format, arguments);
  int64_t value = answer ? answer->integer : 0;
  if (answer) let_go(answer);
  return value;
}

int event_socket(void) {
  static int descriptor;
  if (!descriptor) dprintf(descriptor = connect_to_mac(), "[%d,0,\"attach\",[]]\n", getpid());
  return descriptor;
}

static struct { void *block; void (*deliver)(void *, Object *); } callbacks[4096];

void call_later(void *queue, void *block, void (*deliver)(void *, Object *), const char *name,
                const char *format, ...) {
  require(queue == &_dispatch_main_q, "%s got no queue", name);
  long id = 1;
  while (callbacks[id].block) require(++id < 4096, "too many calls are waiting");
  callbacks[id].block = copy_block(block);
  callbacks[id].deliver = deliver;
  va_list arguments;
  va_start(arguments, format);
  send_call(event_socket(), id, name, format, arguments);
}

static void handle(Object *kind, Object *value) {
  if (has_text(kind, "notification")) {
    post_notification(value);
  } else if (has_text(kind, "audio")) {
    audio_changed(value);
  } else if (has_text(kind, "press")) {
    press_button(value);
  } else if (has_text(kind, "census")) {
    size_t bytes = __sanitizer_get_current_allocated_bytes ? __sanitizer_get_current_allocated_bytes() : 0;
    call("census", "%ld,%ld,%zu", live_objects, live_blocks, bytes);
  } else {
    void *block = callbacks[kind->integer].block;
    callbacks[kind->integer].deliver(block, value);
    callbacks[kind->integer].block = NULL;
    release_block(block);
  }
}

void read_events(void) {
  static char buffer[4 << 20];
  static size_t used;
  long count = read(event_socket(), buffer + used, sizeof buffer - used);
  if (count <= 0) _exit(71);
  char *start = buffer, *unread = buffer + used, *limit = unread + count;
  for (char *end; (end = memchr(unread, '\n', limit - unread)); unread = start = end + 1) {
    *end = 0;
    Object *event = parse(&start);
    handle(item(event, 0), item(event, 1));
    let_go(event);
  }
  used = limit - start;
  if (start != buffer) memmove(buffer, start, used);
}
