// Our Valgrind tool, on programs so small that the right trace can be written down.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { ROOT, sandbox } from "../support/cli.js";
import { expectFieldsKept } from "../support/fields.js";
import { tool } from "../support/needs.js";
import { childrenOf, PATIENCE, processes, start } from "../support/processes.js";
import { instructionsIn, OUTCOMES } from "../support/traces.js";

const { path, folder, write, waykeeper, json } = sandbox();

const EXIT = ["mov $60, %eax", "xor %edi, %edi", "syscall"];

function assemble(context, name, lines, data = "") {
  tool(context, "valgrind");
  write(`${name}.S`, [".globl _start", "_start:", ...lines, ".data", data, ""].join("\n"));
  execFileSync(tool(context, "gcc"), ["-nostdlib", "-static", "-o", name, `${name}.S`], {
    cwd: folder,
  });
}

const NAMES = {
  ...{ 6: "rsp", 25: "flags", 30: "rax", 31: "rcx", 32: "rdx", 33: "rbx" },
  ...{ 36: "rsi", 37: "rdi", 38: "r8", 39: "r9", 51: "xmm1" },
};

/** Each instruction, with what the manual says that it reads, writes and does. */
const LISTING = [
  ["lea cell(%rip), %rbx", "", "rbx"],
  ["mov $1, %ecx", "", "rcx"],
  ["mov (%rbx), %rax", "rbx", "rax", "Load"],
  ["again: mov (%rax), %rdx", "rax", "rdx", "Load"],
  ["lea 8(%rdx), %rsi", "rdx", "rsi"],
  ["add (%rsi), %rdi", "rdi rsi", "flags rdi", "Load"],
  ["xchg %rdx, %rdi", "rdi rdx", "rdi rdx"],
  ["pxor %xmm1, %xmm1", "", "xmm1"],
  ["addsd (%rbx), %xmm1", "rbx xmm1", "xmm1", "Load"],
  ["cmp %rsi, %rdi", "rdi rsi", "flags"],
  ["cmove %rsi, %r8", "flags r8 rsi", "r8"],
  ["push %r8", "r8 rsp", "", "Store"],
  ["pop %r9", "rsp", "r9", "Load"],
  ["call leaf", "rsp", "", "Store call"],
  [undefined, "rsp", "", "Load return"],
  ["call *8(%rbx)", "rbx rsp", "", "Load Store indirect-call"],
  [undefined, "rsp", "", "Load return"],
  ["dec %ecx", "rcx", "flags rcx"],
  ["jnz again", "flags", "", "not-taken"],
  ["jz 1f; nop; 1:", "flags", "", "taken"],
  ["jmp *16(%rbx)", "rbx", "", "Load indirect-jump"],
  ["far: jmp 1f; nop; 1:", "", "", "jump"],
];

function assembleListing(context) {
  const lines = LISTING.flatMap(([text]) => text ?? []);
  assemble(context, "listing", [...lines, ...EXIT, "leaf: ret"], "cell: .quad cell, leaf, far");
}

async function described(name) {
  const named = (registers) =>
    registers
      .map((number) => NAMES[number])
      .sort()
      .join(" ");
  const outcomeOf = (code) => Object.keys(OUTCOMES).filter((key) => OUTCOMES[key] === code);
  return (await instructionsIn(path(name))).map(({ sources, destinations, accesses, outcome }) => [
    named(sources),
    named(destinations),
    [...accesses.map(([kind]) => kind), ...outcomeOf(outcome)].join(" "),
  ]);
}

describe("our tool", () => {
  it("gives each instruction's registers, accesses and branch outcome", async (context) => {
    assembleListing(context);
    const { instructions } = JSON.parse(
      waykeeper("record --json -o listing.wkt -- ./listing").stdout,
    );
    expect(instructions).toBe(LISTING.length + EXIT.length);
    expect((await described("listing.wkt")).slice(0, LISTING.length)).toEqual(
      LISTING.map(([, reads, writes, does = ""]) => [reads, writes, does]),
    );
  });

  it("gives ChampSim the same instructions", async (context) => {
    assembleListing(context);
    tool(context, "xz");
    waykeeper("record -o ours.wkt -- ./listing");
    json("convert ours.wkt --to champsim -o theirs.champsimtrace.xz");
    const [ours, theirs] = await Promise.all(
      ["ours.wkt", "theirs.champsimtrace.xz"].map(async (name) =>
        (await instructionsIn(path(name))).map(({ pc, accesses, outcome, destinations }) => ({
          ...{ pc, outcome, destinations: destinations.sort() },
          accesses: accesses.map(([kind, address]) => [kind, address]),
        })),
      ),
    );
    expect(ours).toHaveLength(LISTING.length + EXIT.length);
    expect(theirs).toEqual(ours);
  });

  it.for(["env A=1", "sh -c 'exec \"$0\"'"])("follows the exec of %s", async (wrapper, context) => {
    assembleListing(context);
    write("wrapper", `#!/bin/sh\nexec ${wrapper} ./listing\n`);
    expect(waykeeper("record -o exec.wkt -- sh wrapper").stderr).not.toContain("warning");
    const tail = (await described("exec.wkt")).slice(-LISTING.length - EXIT.length, -EXIT.length);
    expect(tail).toEqual(LISTING.map(([, reads, writes, does = ""]) => [reads, writes, does]));
  });

  it("says that a forked child is left out", (context) => {
    tool(context, "valgrind");
    const { status, stderr } = waykeeper([
      "record",
      "-o",
      "fork.wkt",
      "--",
      "sh",
      "-c",
      "/bin/true; :",
    ]);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/other processes, which are left out/),
    ]);
  });

  it("names an instruction of AVX-512, and keeps what came before", (context) => {
    assemble(context, "wide", ["nop", "nop", "vpaddd %zmm1, %zmm2, %zmm3", ...EXIT]);
    const { stdout } = waykeeper("record --json -o wide.wkt -- ./wide");
    expect(JSON.parse(stdout)).toMatchObject({
      instructions: 2,
      warnings: [expect.stringMatching(/cannot decode the AVX-512 instruction at 0x401002/)],
    });
  });

  it("tells threads apart", (context) => {
    tool(context, "valgrind");
    write(
      "threads.c",
      `#include <pthread.h>
       void *spin(void *none) { for (volatile int i = 0; i < 20000; i++); return none; }
       int main(void) {
         pthread_t threads[2];
         for (int i = 0; i < 2; i++) pthread_create(threads + i, 0, spin, 0);
         for (int i = 0; i < 2; i++) pthread_join(threads[i], 0);
       }`,
    );
    execFileSync(tool(context, "gcc"), ["-pthread", "-o", "threads", "threads.c"], { cwd: folder });
    waykeeper("record -o threads.wkt -- ./threads");
    const { cores } = json("run --trace threads.wkt --split-threads");
    expect(cores).toHaveLength(3);
    for (const { instructions } of cores.slice(1)) expect(instructions).toBeGreaterThan(4 * 20_000);
  });

  it.for([
    ["one word", 0, "misses"],
    ["two words of a line", 1, "falseSharing"],
    ["two lines", 16, undefined],
  ])("shows what threads pay for counting in %s", ([, apart, count], context) => {
    tool(context, "valgrind");
    write(
      "sharing.c",
      `#include <pthread.h>
       volatile long counts[32] __attribute__((aligned(64)));
       void *count(void *at) { for (int i = 0; i < 20000; i++) counts[(long)at]++; return at; }
       int main(void) {
         pthread_t threads[2];
         for (long i = 0; i < 2; i++) pthread_create(threads + i, 0, count, (void *)(i * ${apart}));
         for (int i = 0; i < 2; i++) pthread_join(threads[i], 0);
       }`,
    );
    execFileSync(tool(context, "gcc"), ["-O1", "-pthread", "-o", "sharing", "sharing.c"], {
      cwd: folder,
    });
    waykeeper(`record -o sharing-${apart}.wkt -- ./sharing`);
    const { coherence } = json(`run --trace sharing-${apart}.wkt --split-threads`).cores[1];
    const sharing = {
      misses: coherence.misses - coherence.falseSharing,
      falseSharing: coherence.falseSharing,
    };
    expect(Object.keys(sharing).filter((kind) => sharing[kind] > 200)).toEqual(
      count ? [count] : [],
    );
  });

  it("copies memory by vectors, and not a byte to an instruction", (context) => {
    tool(context, "valgrind");
    write(
      "copy.c",
      `#include <string.h>
       char from[1 << 16], to[1 << 16];
       int main(int count, char **none) { for (int i = 0; i < 100; i++) memcpy(to, from, sizeof to - count); }`,
    );
    execFileSync(tool(context, "gcc"), ["-o", "copy", "copy.c"], { cwd: folder });
    const { stdout } = waykeeper("record --json -o copy.wkt -- ./copy");
    expect(JSON.parse(stdout).instructions).toBeLessThan((100 * 2 ** 16) / 4);
  });

  it("leaves no Valgrind running when record is killed", async (context) => {
    tool(context, "valgrind");
    const script = "echo $$ >pid; exec sleep 100";
    const { child, ended } = start(folder, ["record", "-o", "kill.wkt", "--", "sh", "-c", script]);
    await childrenOf(child);
    await vi.waitFor(() => expect(readFileSync(path("pid"), "utf8")).toContain("\n"), PATIENCE);
    const traced = Number(readFileSync(path("pid"), "utf8"));
    child.kill("SIGKILL");
    await ended;
    await vi.waitFor(
      () => expect(processes().map(({ pid }) => pid)).not.toContain(traced),
      PATIENCE,
    );
    expect(existsSync(path("kill.wkt"))).toBe(false);
  });

  it("gives way to lackey where it cannot be built, and says what is lost", async (context) => {
    assembleListing(context);
    const env = { ...process.env, CC: "false", XDG_CACHE_HOME: path("empty") };
    const { status, stderr } = waykeeper("record -o lackey.wkt -- ./listing", { env });
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/lackey.*no registers.*Install gcc/s),
    ]);
    expect(await described("lackey.wkt")).toHaveLength(LISTING.length + EXIT.length);
  });
});

describe("the suite", () => {
  it("records what is named, keeps what is there, and is a sweep's pool", (context) => {
    for (const name of ["valgrind", "gcc", "bzip2"]) tool(context, name);
    const record = () =>
      JSON.parse(waykeeper("record --suite suite bzip2 --instructions 200k --json").stdout);
    const first = record();
    expect(first.programs).toMatchObject([{ status: "recorded", instructions: 200_000 }]);
    expectFieldsKept(first, JSON.parse(readFileSync(`${ROOT}/test/samples/v1/suite.json`, "utf8")));
    expect(record().programs).toMatchObject([{ name: "bzip2", status: "kept" }]);
    const study = json("sweep suite --policy drrip --warmup 0 --instructions 100k --out study");
    expect(study.mixes).toMatchObject([{ programs: ["bzip2"] }]);
  });

  it.each(["record --suite", "sweep some.yaml --out", "check lru --out"])(
    "%s refuses a folder that cannot be made",
    (command) => {
      write("some.yaml", "workload: loop");
      const { status, stderr } = waykeeper(`${command} /proc/none/deeper`, { timeout: 20_000 });
      expect([status, stderr]).toEqual([
        2,
        expect.stringContaining("cannot write /proc/none/deeper"),
      ]);
    },
  );

  it("suggests a program's name", () => {
    expect(waykeeper("record --suite suite sqlit").stderr).toContain("Did you mean sqlite?");
  });
});
