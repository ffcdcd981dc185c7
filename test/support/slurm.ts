import { execFileSync, spawn, spawnSync } from "node:child_process";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { until } from "./processes.js";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** A cluster of this one computer, on loopback and with no accounting. Only `env` leads to it. */
export async function startSlurm(arrayLimit: number) {
  const [host, user] = [hostname().split(".")[0], userInfo().username];
  // The daemons listen at this address.
  const { address } = await lookup(host, 4);
  if (!address.startsWith("127."))
    throw new Error(`${host} must resolve to loopback, and not to ${address}`);
  const folder = mkdtempSync(join(tmpdir(), "waykeeper-slurm-"));
  const at = (name) => join(folder, name);
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  const settings = {
    ClusterName: "local",
    SlurmctldHost: `${host}(${address})`,
    SlurmctldPort: await freePort(),
    SlurmdPort: await freePort(),
    CommunicationParameters: "NoInAddrAny,NoCtldInAddrAny",
    SlurmUser: user,
    SlurmdUser: user,
    AuthInfo: `socket=${at("munge.sock")}`,
    ProctrackType: "proctrack/linuxproc",
    MailProg: "/bin/true",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1",
    SlurmdParameters: "config_overrides",
    MaxArraySize: arrayLimit,
    ReturnToService: 2,
    StateSaveLocation: at("state"),
    SlurmdSpoolDir: at("spool"),
    SlurmctldPidFile: at("slurmctld.pid"),
    SlurmdPidFile: at("slurmd.pid"),
    NodeName: `${host} NodeAddr=${address} CPUs=2 RealMemory=4000 State=UNKNOWN`,
  };
  const partitions = ["main Default=YES State=UP", "other State=UP", "closed State=DOWN"];
  const lines = [
    ...Object.entries(settings).map(([key, value]) => `${key}=${value}`),
    ...partitions.map((partition) => `PartitionName=${partition} Nodes=ALL`),
  ];
  writeFileSync(at("slurm.conf"), `${lines.join("\n")}\n`);
  const env = { ...process.env, SLURM_CONF: at("slurm.conf") };
  const daemon = (program, args) => spawn(program, args, { env, stdio: "ignore" });
  const command = (program, ...args) => spawnSync(program, args, { env, encoding: "utf8" }).stdout;

  execFileSync("mungekey", ["--create", "--keyfile", at("munge.key")]);
  const files = [
    "key-file=munge.key",
    "socket=munge.sock",
    "pid-file=munge.pid",
    "seed-file=munge.seed",
  ];
  const daemons = [
    daemon("munged", [
      "--foreground",
      "--force",
      ...files.map((file) => `--${file.replace("=", () => `=${folder}/`)}`),
    ]),
  ];
  async function stop() {
    command("scancel", "--user", user);
    await until(() => !command("squeue", "--noheader")).catch(() => {});
    for (const each of daemons.reverse()) {
      if (each.exitCode === null && each.kill()) await once(each, "exit");
    }
    rmSync(folder, { recursive: true, force: true });
  }
  try {
    await until(() => existsSync(at("munge.sock")));
    daemons.push(daemon("slurmctld", ["-D"]), daemon("slurmd", ["-D"]));
    await until(() => command("sinfo", "--noheader", "--format=%t").trim() === "idle");
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, command, stop };
}
