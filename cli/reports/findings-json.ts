// The findings as `spanscope findings --json` and the MCP tool give them. Only what is named here is published.

import { HOW_TO_RECORD_TASKS } from '../../diagnosis/index.ts';
import { type CostFigures, type CostList, displayName, type Findings, type Peak } from '../../trace-store/index.ts';
import { millisecondsSince, riseJson } from './explain-json.ts';

export const NO_TASKS = `This trace has no task executions. Record them with: ${HOW_TO_RECORD_TASKS}`;

export function findingsJson(findings: Findings) {
  const { start, packages, modules, ownFiles, rises, peaks, serialStretches, executions, changes, counters } = findings;
  const ms = millisecondsSince(start);
  const cost = ({ durationUs, cpuUs, allocations }: CostFigures) => ({
    durationUs: findings.durationUs === null ? null : durationUs,
    cpuUs: findings.cpuUs === null ? null : cpuUs,
    allocations: findings.allocations === null ? null : allocations,
  });
  const costs = ({ rows }: CostList) => rows.map((row) => ({ name: displayName(row), count: row.count, ...cost(row) }));
  const peak = (found: Peak | null) =>
    found && {
      value: found.value,
      atMs: ms(found.at),
      climb: found.climb && {
        fromMs: ms(found.climb.from),
        toMs: ms(found.climb.to),
        ...cost(found.climb),
        groups: costs(found.climb.groups),
        packages: costs(found.climb.packages),
        modules: costs(found.climb.modules),
      },
    };
  return {
    by: findings.by,
    durationUs: findings.durationUs,
    cpuUs: findings.cpuUs,
    allocations: findings.allocations,
    packages: costs(packages),
    modules: costs(modules),
    myCode: ownFiles.rows.map(({ pulledIn, ...row }) => ({
      name: row.title,
      count: row.count,
      ...cost(row),
      pulledIn: { modules: pulledIn.modules, ...cost(pulledIn), heaviest: pulledIn.heaviest },
    })),
    rises: rises.map((rise) => riseJson(rise, start)),
    peaks: { memory: peak(peaks.memory), pressure: peak(peaks.pressure) },
    serialStretches: serialStretches.map((period) => ({
      fromMs: ms(period.from),
      toMs: ms(period.to),
      name: displayName(period),
    })),
    executions: executions.rows.map((row) => ({
      name: row.title,
      reason: row.reason,
      again: row.again,
      count: row.count,
      ...cost(row),
    })),
    changes: changes.rows.map((change) => ({
      paths: change.paths,
      fromMs: ms(change.from),
      toMs: ms(change.to),
      spans: change.spans,
      executions: executions.size > 0 ? change.executions : null,
      ...cost(change),
      groups: costs(change.groups),
      modules: costs(change.modules),
    })),
    counters: counters.rows.map((row) => ({
      name: displayName(row),
      key: row.key,
      count: row.count,
      sum: row.sum,
      max: row.max,
    })),
    sizes: {
      packages: packages.size,
      modules: modules.size,
      myCode: ownFiles.size,
      executions: executions.size,
      changes: changes.size,
      counters: counters.size,
    },
    notes: executions.size === 0 ? [NO_TASKS] : [],
  };
}
