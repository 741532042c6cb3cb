// A real one-node Slurm, run from a scratch folder and listening on loopback only.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';

export const ARRAY_LIMIT = 3;

const PATH = `${process.env.PATH}:/usr/sbin`;

export function hasSlurm() {
  const programs = ['munged', 'slurmctld', 'slurmd', 'sbatch'];
  const present =
    Boolean(process.env.CI) ||
    programs.every((name) => PATH.split(':').some((folder) => existsSync(join(folder, name))));
  if (!present) console.warn('Skipping the Slurm tests: run scripts/install-test-tools.sh.');
  return present;
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(folder, [controllerPort, nodePort]) {
  const { username } = userInfo();
  return `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MaxArraySize=${ARRAY_LIMIT}
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=short Nodes=localhost State=UP
PartitionName=paused Nodes=localhost State=DOWN
`;
}

export async function startCluster(folder) {
  const ports = await freePorts(2);
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(join(folder, 'slurm.conf'), configuration(folder, ports));
  const env = { ...process.env, PATH, SLURM_CONF: join(folder, 'slurm.conf') };
  const daemons = [];
  const start = (program, ...args) => daemons.unshift(spawn(program, args, { env, stdio: 'ignore' }));
  const run = (program, ...args) => spawnSync(program, args, { env, encoding: 'utf8' }).stdout.trim();
  const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 20 });
  const stop = async () => {
    for (const daemon of daemons) if (daemon.kill()) await once(daemon, 'exit');
  };
  try {
    const files = { socket: 'socket', 'key-file': 'key', 'pid-file': 'pid', 'seed-file': 'seed' };
    const flags = Object.entries(files).map(([flag, ending]) => `--${flag}=${folder}/munge.${ending}`);
    // Without --force it insists on folders that everyone can reach, which a private one is not.
    start('munged', '--foreground', '--force', ...flags);
    await until(() => existsSync(join(folder, 'munge.socket')));
    start('slurmctld', '-D', '-c');
    start('slurmd', '-D', '-N', 'localhost');
    await until(() => run('sinfo', '--noheader', '--partition=main', '--format=%T') === 'idle');
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, ports, run, until, stop };
}
