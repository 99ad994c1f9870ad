import * as Plot from '@observablehq/plot';
import type { Grouping } from '../../fit/groups/grouping.js';
import { groupProblem } from '../../fit/groups/grouping.js';
import type { GroupsResult } from '../../fit/groups/result.js';
import { pointOf } from '../../fit/problem.js';
import { spreadRows } from '../../numerics/statistics.js';
import { curveCharts, dotStyle } from '../fit/curves.js';
import { axisFor, chart, GREY, shortened } from '../kit/chart.js';
import { counted, significant, whole } from '../kit/numbers.js';
import type { Chart, Page } from '../kit/page.js';
import { commonGrid, groupsGrid, ownNames, valueIn } from './tables.js';

const DRAWN_CURVES = 6;
const DRAWN_GROUPS = 2000;
const LABELLED_GROUPS = 12;

function parameterChart({ groups, by }: GroupsResult, name: string): Chart {
  const isNumbers = groups.every(({ group }) => Number.isFinite(Number(group)));
  const points = spreadRows(groups.length, DRAWN_GROUPS).flatMap((at) => {
    const { group, standardErrors } = groups[at];
    const y = valueIn(groups[at], name);
    const error = standardErrors?.[name] ?? 0;
    return y === undefined ? [] : [{ x: isNumbers ? Number(group) : at + 1, y, y1: y - error, y2: y + error }];
  });
  const places = points.map(({ x }) => x);
  const x =
    isNumbers || groups.length > LABELLED_GROUPS
      ? axisFor(isNumbers ? by : `${by}, in order`, places, false)
      : {
          label: shortened(by),
          ticks: places,
          domain: [0.5, groups.length + 0.5],
          tickFormat: (at: number) => shortened(groups[at - 1].group, Math.floor(48 / groups.length)),
        };
  const marks = [
    Plot.ruleX(points, { x: 'x', y1: 'y1', y2: 'y2', stroke: GREY }),
    Plot.dot(points, { x: 'x', y: 'y', ...dotStyle(points.length) }),
  ];
  const plot = {
    x,
    y: axisFor(
      name,
      points.map(({ y }) => y),
      false,
    ),
    height: 260,
    marks,
  };
  return chart({ name: `groups-${name}`, title: `${name} by group`, caption: 'Each bar is one standard error.', plot });
}

export function groupsPage(result: GroupsResult, grouping: Grouping, command: string | null): Page {
  const { groups, by, failedGroups } = result;
  const curves = spreadRows(groups.length, DRAWN_CURVES).flatMap((at) => {
    const { parameters, group } = groups[at];
    const problem = groupProblem(grouping, at);
    return parameters
      ? curveCharts(problem, pointOf(problem, { ...result.parameters, ...parameters }), null, `${by} ${group}`)
      : [];
  });
  return {
    title: `Fits to ${grouping.problem.source}, by ${by}`,
    finding: `${counted(groups.length - failedGroups, 'group')} of ${whole(groups.length)} were fitted, with a loss of ${significant(result.loss)} in all.`,
    warnings: result.warnings,
    sections: [
      {
        title: 'The formula',
        formula: result.formula,
        grid: Object.keys(result.parameters).length > 0 ? commonGrid(result) : undefined,
      },
      {
        title: 'The parameters',
        charts: ownNames(result)
          .slice(0, 12)
          .map((name) => parameterChart(result, name)),
      },
      ...(curves.length > 0
        ? [{ title: groups.length > DRAWN_CURVES ? 'Some of the fits' : 'The fits', charts: curves }]
        : []),
      {
        title: 'The groups',
        text: groups.length > 200 ? 'These are the first 200.' : undefined,
        grid: groupsGrid(result, 200),
      },
    ],
    command,
    seed: `Seed ${result.seed}.`,
  };
}
