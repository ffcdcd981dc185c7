// A Valgrind tool that writes a program's instructions, registers, accesses, branches and threads.
//
// The code of a program is cut into pieces: runs of statements with no exit between them. What is
// static about a piece is sent once, as it is translated. Each time that it runs, inline code adds
// only its number, its addresses and its branch's outcome to a buffer. `stream.ts` reads all this.
#include "pub_tool_basics.h"
#include "pub_tool_xarray.h"

#include "pub_tool_clientstate.h"
#include "pub_tool_libcassert.h"
#include "pub_tool_libcbase.h"
#include "pub_tool_libcfile.h"
#include "pub_tool_libcprint.h"
#include "pub_tool_libcproc.h"
#include "pub_tool_machine.h"
#include "pub_tool_mallocfree.h"
#include "pub_tool_options.h"
#include "pub_tool_threadstate.h"
#include "pub_tool_tooliface.h"
#include "pub_tool_vki.h"

#ifndef VGP_amd64_linux
#error "only the registers of x86-64 Linux are known"
#endif
#include "libvex_guest_amd64.h"

// Valgrind's core has these, and its headers for tools leave them out.
extern Bool VG_(clo_trace_children);
extern Int VG_(safe_fd)(Int fd);

#define UNUSED __attribute__((unused))

// ---- The stream ----

// It is made of 64-bit words. A message starts with a word that has its type in the low half.
enum Message { PIECE, DEFINITION, THREAD, START, SKIPPED, FORK, UNDECODABLE };

// A definition is a list of these, of two words each.
enum Item { INSTRUCTION, LOAD, STORE, END };

enum Branch { NO_BRANCH, CONDITIONAL, JUMP, CALL, INDIRECT_JUMP, INDIRECT_CALL, RETURN };

// Past FULL a buffer is flushed, and the rest has room for what one translation can add.
enum { FULL = 8192, CAPACITY = 4 * FULL };

static const HChar *output_path;
static Int output = -1;
static Long skip;

// Of all threads, and of the programs that ran in this process before an exec.
static Long executed;
static Long executed_at_flush;
static Bool is_skipping = True;

// Events are dropped while skipping. Definitions and notices never are.
static ULong events[CAPACITY];
static ULong *next_event = events;
static ULong notices[CAPACITY];
static Int notice_count;

static UInt *thread_numbers;
static UInt threads_started;
static UInt running_thread;

static ULong word(UInt low, UInt high) { return low | (ULong)high << 32; }

static void notify(ULong value) { notices[notice_count++] = value; }

static void send(const ULong *words, Int count) {
  const HChar *bytes = (const HChar *)words;
  for (Int left = count * sizeof *words; left > 0 && output >= 0;) {
    Int written = VG_(write)(output, bytes, left);
    if (written <= 0) VG_(exit)(1);
    bytes += written;
    left -= written;
  }
}

static void flush(void) {
  // The reader drops the few instructions from here to the exact start.
  if (is_skipping && executed > skip) {
    is_skipping = False;
    notify(word(SKIPPED, 0));
    notify(executed_at_flush);
  }
  send(notices, notice_count);
  if (!is_skipping) send(events, next_event - events);
  notice_count = 0;
  next_event = events;
  executed_at_flush = executed;
  if (running_thread != 0) *next_event++ = word(THREAD, running_thread);
}

static void note_undecodable(Addr address) {
  notify(word(UNDECODABLE, *(const UChar *)address | ((const UChar *)address)[1] << 8));
  notify(address);
  flush();
}

// ---- One instruction ----

// The stack pointer and the flags have the numbers that ChampSim's traces give them.
enum Register { STACK_POINTER = 6, FLAGS = 25, X87 = 29, INTEGER = 30, VECTOR = 50 };

#define OFFSET(field) ((Int)offsetof(VexGuestAMD64State, guest_##field))

static UChar register_at(Int offset) {
  if (offset == OFFSET(RSP)) return STACK_POINTER;
  if (offset >= OFFSET(RAX) && offset < OFFSET(CC_OP)) return INTEGER + (offset - OFFSET(RAX)) / 8;
  if (offset >= OFFSET(CC_OP) && offset < OFFSET(DFLAG)) return FLAGS;
  if (offset >= OFFSET(YMM0) && offset < OFFSET(YMM16)) return VECTOR + (offset - OFFSET(YMM0)) / 32;
  return 0;
}

// A list has up to four registers, a byte each.
static Bool has(UInt list, UChar name) {
  for (; list != 0; list >>= 8)
    if ((list & 0xff) == name) return True;
  return False;
}

static UInt with(UInt list, UChar name) {
  return name == 0 || has(list, name) || list >> 24 != 0 ? list : list << 8 | name;
}

static UInt without(UInt list, UChar name) {
  if (list == 0) return 0;
  UInt rest = without(list >> 8, name);
  return (list & 0xff) == name ? rest : rest << 8 | (list & 0xff);
}

typedef struct {
  UInt sources;
  UInt destinations;
  Bool has_load;
  enum Branch branch;
  // Of a conditional branch: its exit, and whether leaving there means that it is taken.
  const IRStmt *exit;
  Bool exit_is_taken;
} Instruction;

static enum Branch branch_of(IRJumpKind kind, const IRExpr *target, Addr self, Addr following) {
  Bool is_direct = target->tag == Iex_Const;
  if (kind == Ijk_Ret) return RETURN;
  if (kind == Ijk_Call) return is_direct ? CALL : INDIRECT_CALL;
  if (kind != Ijk_Boring) return NO_BRANCH;
  if (!is_direct) return INDIRECT_JUMP;
  // A repeated string instruction jumps to itself, and a block that is cut for its length jumps on.
  Addr address = target->Iex.Const.con->Ico.U64;
  return address == self || address == following ? NO_BRANCH : JUMP;
}

// Valgrind reads a register only once in a block, even unoptimised, and then passes its value on in a
// temporary. So we keep which temporary each place in the guest's state holds, the newest last.
static struct {
  Int offset;
  IRTemp temporary;
} held[sizeof(VexGuestAMD64State)];
static Int held_count;

static void hold(Int offset, IRTemp temporary) {
  Int kept = 0;
  for (Int i = 0; i < held_count; i++)
    if (held[i].offset != offset) held[kept++] = held[i];
  held[kept].offset = offset;
  held[kept].temporary = temporary;
  held_count = kept + (register_at(offset) != 0);
}

// A result is often in the flags too, and is then taken to come from its own register.
static void use(Instruction *found, const IRExpr *operand) {
  if (operand == NULL || operand->tag != Iex_RdTmp) return;
  UChar name = 0;
  for (Int i = held_count - 1; i >= 0 && (name == 0 || name == FLAGS); i--)
    if (held[i].temporary == operand->Iex.RdTmp.tmp) name = register_at(held[i].offset);
  found->sources = with(found->sources, name);
}

static void use_all(Instruction *found, IRExpr *const *operands) {
  for (; *operands != NULL; operands++) use(found, *operands);
}

// A vector register that is XORed with itself is cleared, whatever it held.
static Bool is_clearing(const IRExpr *value) {
  IROp op = value->Iex.Binop.op;
  return (op == Iop_XorV128 || op == Iop_XorV256) && eqIRAtom(value->Iex.Binop.arg1, value->Iex.Binop.arg2);
}

#define USE(found, ...) use_all(found, (IRExpr *const[]){__VA_ARGS__, NULL})

static void use_in_value(Instruction *found, const IRExpr *value) {
  if (value->tag == Iex_GetI) found->sources = with(found->sources, X87);
  else if (value->tag == Iex_Load) use(found, value->Iex.Load.addr);
  else if (value->tag == Iex_Unop) use(found, value->Iex.Unop.arg);
  else if (value->tag == Iex_Binop && !is_clearing(value))
    USE(found, value->Iex.Binop.arg1, value->Iex.Binop.arg2);
  else if (value->tag == Iex_Triop)
    USE(found, value->Iex.Triop.details->arg2, value->Iex.Triop.details->arg3);
  else if (value->tag == Iex_Qop)
    USE(found, value->Iex.Qop.details->arg2, value->Iex.Qop.details->arg3, value->Iex.Qop.details->arg4);
  else if (value->tag == Iex_ITE)
    USE(found, value->Iex.ITE.cond, value->Iex.ITE.iftrue, value->Iex.ITE.iffalse);
  else if (value->tag == Iex_CCall && VG_(strstr)(value->Iex.CCall.cee->name, "calculate_condition"))
    found->sources = with(found->sources, FLAGS);
  else if (value->tag == Iex_CCall && !VG_(strstr)(value->Iex.CCall.cee->name, "calculate_rflags"))
    use_all(found, value->Iex.CCall.args);
  else use(found, value);
}

static void use_in_statement(Instruction *found, const IRStmt *statement) {
  if (statement->tag == Ist_WrTmp) {
    const IRExpr *value = statement->Ist.WrTmp.data;
    if (value->tag == Iex_Get) hold(value->Iex.Get.offset, statement->Ist.WrTmp.tmp);
    found->has_load |= value->tag == Iex_Load;
    use_in_value(found, value);
  } else if (statement->tag == Ist_Put) use(found, statement->Ist.Put.data);
  else if (statement->tag == Ist_Store) USE(found, statement->Ist.Store.addr, statement->Ist.Store.data);
  else if (statement->tag == Ist_LoadG) use(found, statement->Ist.LoadG.details->addr);
  else if (statement->tag == Ist_StoreG)
    USE(found, statement->Ist.StoreG.details->addr, statement->Ist.StoreG.details->data);
  else if (statement->tag == Ist_CAS)
    USE(found, statement->Ist.CAS.details->addr, statement->Ist.CAS.details->dataLo);
  else if (statement->tag == Ist_Dirty) use_all(found, statement->Ist.Dirty.details->args);
}

static void find_branch(Instruction *found, const IRSB *block, Addr self, Addr following) {
  const IRExpr *target = block->next;
  found->branch = branch_of(block->jumpkind, target, self, following);
  if (found->exit == NULL || target->tag != Iex_Const) return;
  Addr exit_address = found->exit->Ist.Exit.dst->Ico.U64;
  if (exit_address == self || target->Iex.Const.con->Ico.U64 == self) return;
  found->branch = CONDITIONAL;
  found->exit_is_taken = exit_address != following;
}

// Reads the statements from an instruction's mark to the next one. A block's instructions must come in order.
static Instruction analyse(const IRSB *block, Int mark) {
  Instruction found = {0};
  Int end = mark + 1;
  for (; end < block->stmts_used && block->stmts[end]->tag != Ist_IMark; end++)
    use_in_statement(&found, block->stmts[end]);
  Bool is_last = end == block->stmts_used;
  if (is_last) use(&found, block->next);

  for (Int at = mark + 1; at < end; at++) {
    const IRStmt *statement = block->stmts[at];
    if (statement->tag == Ist_Put) {
      const IRExpr *data = statement->Ist.Put.data;
      hold(statement->Ist.Put.offset, data->tag == Iex_RdTmp ? data->Iex.RdTmp.tmp : IRTemp_INVALID);
      found.destinations = with(found.destinations, register_at(statement->Ist.Put.offset));
    } else if (statement->tag == Ist_PutI) found.destinations = with(found.destinations, X87);
    else if (statement->tag == Ist_Exit && statement->Ist.Exit.jk == Ijk_Boring) found.exit = statement;
  }
  // Valgrind reads the old flags to keep some of them, as in a shift, where a real core does not wait.
  if (has(found.destinations, FLAGS)) found.sources = without(found.sources, FLAGS);

  Addr self = block->stmts[mark]->Ist.IMark.addr;
  if (is_last) find_branch(&found, block, self, self + block->stmts[mark]->Ist.IMark.len);
  return found;
}

// ---- Instrumentation ----

static UInt pieces_defined;

// The piece that is being translated. Its events count only once it has run to its end, so a signal
// in its middle leaves the stream whole.
typedef struct {
  IRSB *out;
  IRExpr *base;
  Int words;
  Int instructions;
  Int definition;
} Piece;

static IRExpr *constant(ULong value) { return IRExpr_Const(IRConst_U64(value)); }

static IRExpr *computed(IRSB *out, IRExpr *value) {
  IRTemp temporary = newIRTemp(out->tyenv, typeOfIRExpr(out->tyenv, value));
  addStmtToIRSB(out, IRStmt_WrTmp(temporary, value));
  return IRExpr_RdTmp(temporary);
}

static IRExpr *loaded(IRSB *out, const void *variable) {
  return computed(out, IRExpr_Load(Iend_LE, Ity_I64, constant((Addr)variable)));
}

static IRExpr *plus(IRSB *out, IRExpr *value, ULong more) {
  return computed(out, IRExpr_Binop(Iop_Add64, value, constant(more)));
}

static void add_call(IRSB *out, void *function, IRExpr **arguments, IRExpr *guard) {
  IRDirty *call = unsafeIRDirty_0_N(0, "record", VG_(fnptr_to_fnentry)(function), arguments);
  if (guard != NULL) call->guard = guard;
  addStmtToIRSB(out, IRStmt_Dirty(call));
}

static void add_event(Piece *piece, IRExpr *value) {
  IRExpr *place = plus(piece->out, piece->base, piece->words++ * sizeof(ULong));
  addStmtToIRSB(piece->out, IRStmt_Store(Iend_LE, place, value));
}

static void add_item(Piece *piece, enum Item item, UInt small, UInt registers, Addr address) {
  if (piece->base == NULL) {
    piece->base = loaded(piece->out, &next_event);
    piece->definition = notice_count;
    notify(word(DEFINITION, 0));
    add_event(piece, constant(word(PIECE, pieces_defined++)));
  }
  notices[piece->definition] += word(0, 1);
  notify(word(item | small << 8, registers));
  notify(address);
}

static void end_piece(Piece *piece) {
  IRSB *out = piece->out;
  if (piece->base == NULL) return;
  IRExpr *end = plus(out, piece->base, piece->words * sizeof(ULong));
  addStmtToIRSB(out, IRStmt_Store(Iend_LE, constant((Addr)&next_event), end));
  IRExpr *count = plus(out, loaded(out, &executed), piece->instructions);
  addStmtToIRSB(out, IRStmt_Store(Iend_LE, constant((Addr)&executed), count));
  *piece = (Piece){.out = out};
}

// An access whose guard is false gets the address 0.
static void add_access(Piece *piece, enum Item item, Int size, IRExpr *address, IRExpr *guard) {
  add_item(piece, item, size, 0, 0);
  add_event(piece, guard ? computed(piece->out, IRExpr_ITE(guard, address, constant(0))) : address);
}

static void add_accesses(Piece *piece, const IRTypeEnv *types, const IRStmt *statement,
                         const Instruction *instruction) {
  if (statement->tag == Ist_WrTmp && statement->Ist.WrTmp.data->tag == Iex_Load) {
    const IRExpr *load = statement->Ist.WrTmp.data;
    add_access(piece, LOAD, sizeofIRType(load->Iex.Load.ty), load->Iex.Load.addr, NULL);
  } else if (statement->tag == Ist_Store) {
    Int size = sizeofIRType(typeOfIRExpr(types, statement->Ist.Store.data));
    add_access(piece, STORE, size, statement->Ist.Store.addr, NULL);
  } else if (statement->tag == Ist_LoadG) {
    const IRLoadG *load = statement->Ist.LoadG.details;
    IRType widened, type;
    typeOfIRLoadGOp(load->cvt, &widened, &type);
    add_access(piece, LOAD, sizeofIRType(type), load->addr, load->guard);
  } else if (statement->tag == Ist_StoreG) {
    const IRStoreG *store = statement->Ist.StoreG.details;
    Int size = sizeofIRType(typeOfIRExpr(types, store->data));
    add_access(piece, STORE, size, store->addr, store->guard);
  } else if (statement->tag == Ist_CAS) {
    const IRCAS *swap = statement->Ist.CAS.details;
    Int size = sizeofIRType(typeOfIRExpr(types, swap->dataLo)) * (swap->dataHi ? 2 : 1);
    // Valgrind makes a locked addition a load and then a swap, where a real core loads once.
    if (!instruction->has_load) add_access(piece, LOAD, size, swap->addr, NULL);
    add_access(piece, STORE, size, swap->addr, NULL);
  } else if (statement->tag == Ist_Dirty && statement->Ist.Dirty.details->mFx != Ifx_None) {
    const IRDirty *call = statement->Ist.Dirty.details;
    if (call->mFx != Ifx_Write) add_access(piece, LOAD, call->mSize, call->mAddr, call->guard);
    if (call->mFx != Ifx_Read) add_access(piece, STORE, call->mSize, call->mAddr, call->guard);
  }
}

// A conditional branch's event is 1 if it is taken.
static void end_instruction(Piece *piece, const Instruction *instruction) {
  add_item(piece, END, instruction->branch, instruction->destinations, 0);
  if (instruction->branch != CONDITIONAL) return;
  IRExpr *guard = instruction->exit->Ist.Exit.guard;
  Bool is_taken = instruction->exit_is_taken;
  add_event(piece, computed(piece->out, IRExpr_ITE(guard, constant(is_taken), constant(!is_taken))));
}

static IRSB *instrument(UNUSED VgCallbackClosure *closure, IRSB *in,
                        UNUSED const VexGuestLayout *layout, UNUSED const VexGuestExtents *extents,
                        UNUSED const VexArchInfo *host, UNUSED IRType guest_word,
                        UNUSED IRType host_word) {
  if (notice_count > FULL) flush();
  IRSB *out = deepCopyIRSBExceptStmts(in);
  Int at = 0;
  while (in->stmts[at]->tag != Ist_IMark) addStmtToIRSB(out, in->stmts[at++]);
  IRExpr *is_full = IRExpr_Binop(Iop_CmpLT64U, constant((Addr)&events[FULL]), loaded(out, &next_event));
  add_call(out, flush, mkIRExprVec_0(), computed(out, is_full));

  held_count = 0;
  Piece piece = {.out = out};
  Instruction instruction = {0};
  Bool is_open = False;
  Addr address = 0;
  for (; at < in->stmts_used; at++) {
    IRStmt *statement = in->stmts[at];
    Bool is_branch = instruction.branch == CONDITIONAL && statement == instruction.exit;
    if (is_open && (statement->tag == Ist_IMark || is_branch)) {
      end_instruction(&piece, &instruction);
      is_open = False;
    }
    if (statement->tag == Ist_IMark) {
      address = statement->Ist.IMark.addr;
      // An instruction that Valgrind cannot decode has no length.
      is_open = statement->Ist.IMark.len > 0;
      instruction = analyse(in, at);
      if (is_open) add_item(&piece, INSTRUCTION, statement->Ist.IMark.len, instruction.sources, address);
      piece.instructions += is_open;
    }
    if (statement->tag == Ist_Exit) end_piece(&piece);
    add_accesses(&piece, in->tyenv, statement, &instruction);
    addStmtToIRSB(out, statement);
  }
  if (is_open) end_instruction(&piece, &instruction);
  end_piece(&piece);
  if (in->jumpkind == Ijk_NoDecode) add_call(out, note_undecodable, mkIRExprVec_1(constant(address)), NULL);
  return out;
}

// ---- Threads and processes ----

// Valgrind gives the id of a thread that has ended to the next one, so we number them ourselves.
static void create_thread(UNUSED ThreadId parent, ThreadId child) {
  thread_numbers[child] = ++threads_started;
}

static void enter_thread(ThreadId thread, UNUSED ULong blocks_done) {
  if (thread_numbers[thread] == running_thread) return;
  if (next_event > &events[FULL]) flush();
  running_thread = thread_numbers[thread];
  *next_event++ = word(THREAD, running_thread);
}

// After an exec, Valgrind starts anew with its old arguments, and one of them hands the count on.
static HChar executed_argument[48];

// A system call may block for long, or replace the program, so nothing is kept back over it.
static void before_system_call(UNUSED ThreadId thread, UNUSED UInt number, UNUSED UWord *arguments,
                               UNUSED UInt count) {
  flush();
  VG_(sprintf)(executed_argument, "--executed=%lld", executed);
}

static void after_system_call(UNUSED ThreadId thread, UNUSED UInt number, UNUSED UWord *arguments,
                              UNUSED UInt count, UNUSED SysRes result) {}

static void after_fork_in_parent(UNUSED ThreadId thread) { notify(word(FORK, 0)); }

// A child is left out, and what it executes runs without Valgrind.
static void after_fork_in_child(UNUSED ThreadId thread) {
  if (output >= 0) VG_(close)(output);
  output = -1;
  VG_(clo_trace_children) = False;
}

// ---- Start and end ----

static Bool read_option(const HChar *argument) {
  return VG_STR_CLO(argument, "--output", output_path) || VG_INT_CLO(argument, "--skip", skip) ||
         VG_INT_CLO(argument, "--executed", executed);
}

static void print_usage(void) { VG_(printf)("    waykeeper record runs this tool\n"); }

static void start(void) {
  // Unoptimised, an instruction's statements stay between its marks.
  VG_(clo_vex_control).iropt_level = 0;
  VG_(clo_vex_control).guest_chase = False;
  Int file = VG_(fd_open)(output_path, VKI_O_WRONLY, 0);
  if (file < 0) VG_(fmsg_bad_option)("--output", "cannot open %s\n", output_path);
  output = VG_(safe_fd)(file);
  thread_numbers = VG_(calloc)("threads", VG_N_THREADS, sizeof *thread_numbers);
  const HChar *argument = executed_argument;
  VG_(addToXA)(VG_(args_for_valgrind), &argument);
  executed_at_flush = executed;
  notify(word(START, 0));
}

static void finish(UNUSED Int status) {
  // The reader learns how far a program got that ended within the skip.
  skip = -1;
  flush();
}

static void describe(void) {
  VG_(details_name)("waykeeper");
  VG_(details_description)("a recorder of memory traces");
  VG_(details_copyright_author)("");
  VG_(details_bug_reports_to)("waykeeper");
  VG_(details_avg_translation_sizeB)(640);
  VG_(basic_tool_funcs)(start, instrument, finish);
  VG_(needs_command_line_options)(read_option, print_usage, print_usage);
  VG_(needs_syscall_wrapper)(before_system_call, after_system_call);
  VG_(track_pre_thread_ll_create)(create_thread);
  VG_(track_start_client_code)(enter_thread);
  VG_(atfork)(NULL, after_fork_in_parent, after_fork_in_child);
}

VG_DETERMINE_INTERFACE_VERSION(describe)
