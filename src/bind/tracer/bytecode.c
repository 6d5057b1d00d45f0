#include "bind/tracer/bytecode.h"

#include <stdint.h>
#include <string.h>

_Static_assert(LUA_VERSION_NUM == 504, "the dump format and the opcodes are those of Lua 5.4");

// From Lua's ldump.c and lopcodes.h.
enum {
  HEADER_BYTES = 16 + sizeof(lua_Integer) + sizeof(lua_Number), // with the count of upvalues
  OPCODE_MASK = 0x7F,
  OP_EQ = 57,
  OP_EQK = 60,
  OP_EQI = 61,
};

// The start of a dump: room for about two thousand instructions.
typedef struct {
  unsigned char bytes[8192];
  size_t size, at;
} Dump;

static int append(lua_State *L, const void *bytes, size_t size, void *context) {
  (void)L;
  Dump *dump = context;
  if (size > sizeof dump->bytes - dump->size) return 1;
  if (size > 0) memcpy(dump->bytes + dump->size, bytes, size);
  dump->size += size;
  return 0;
}

// Seven bits a byte, from the highest down. The last byte has its top bit set.
static size_t read_size(Dump *dump) {
  size_t size = 0;
  while (dump->at < dump->size) {
    unsigned char byte = dump->bytes[dump->at++];
    size = size << 7 | (byte & 0x7F);
    if (byte & 0x80) break;
  }
  return size;
}

bool bytecode_tests_equality(lua_State *L) {
  Dump dump;
  dump.size = 0;
  dump.at = HEADER_BYTES;
  lua_dump(L, append, &dump, true);
  for (int k = 0; k < 3; k++) read_size(&dump); // no source name, the first line and the last
  dump.at += 3;                                 // the parameters, `...`, and the registers
  size_t count = read_size(&dump);
  if (count == 0 || dump.at + count * sizeof(uint32_t) > dump.size) return true;
  for (size_t i = 0; i < count; i++) {
    uint32_t instruction;
    memcpy(&instruction, dump.bytes + dump.at + i * sizeof instruction, sizeof instruction);
    uint32_t opcode = instruction & OPCODE_MASK;
    if (opcode == OP_EQ || opcode == OP_EQK || opcode == OP_EQI) return true;
  }
  return false;
}
