// The areas' imbalances in one sample, and the cables and lines along which cover for them is sent.
import { TOLERANCE } from '../../plan/plan.js';
import { positionIn } from '../../scenario/positions.js';
import type { Cable, Line, System } from '../../scenario/system.js';
import { meshesOf } from '../../scenario/topology.js';
import { clamp } from '../../support/numbers.js';
import { type LineState, roomOf } from '../grid/line-state.js';
import { shiftFactors } from '../grid/load-flow.js';
import { cableRoom, type Moment, meanOf, type Room } from './room.js';

interface Link {
  readonly tie: Pick<Cable, 'id' | 'from' | 'to' | 'lossFraction'>;
  readonly scheduledMw: number;
  readonly room: Room;
  calledMw: number;
}

/** Each figure is per MW that is sent, or in MW that are sent. */
export interface Route {
  readonly changes: readonly (readonly [Link, number])[];
  readonly arriving: number;
  readonly mostMw: number;
}

/** A full line blocks a way through a mesh long before rounding does, or offers would take turns for ever smaller amounts. */
const LEAST_THROUGH_MESH_MW = 0.01;

function spareOn({ room, calledMw }: Link, sign: number): number {
  return sign * (room[Number(sign > 0)] - calledMw);
}

/** The route on over a link whose flow can be chosen, in the direction `sign`. */
function along({ changes, arriving, mostMw }: Route, link: Link, sign: number): Route | undefined {
  // Power that is sent against the flow lessens that, and so its loss.
  const [against, kept] = [-sign * (link.scheduledMw + link.calledMw), 1 - (link.tie.lossFraction ?? 0)];
  const lessens = against > TOLERANCE && kept < 1;
  const spare = Math.min(spareOn(link, sign), lessens ? against : Infinity);
  const perMw = lessens ? arriving / kept : arriving;
  if (spare <= TOLERANCE) return undefined;
  return {
    changes: [...changes, [link, sign * perMw]],
    arriving: lessens ? perMw : perMw * kept,
    mostMw: Math.min(mostMw, spare / perMw),
  };
}

export class Network {
  readonly cables: readonly Link[];
  readonly isLossless: boolean;
  /** By area: what it still lacks. A surplus is negative. */
  readonly lackMw: Map<string, number>;
  private readonly system: System;
  private readonly state?: LineState;
  private readonly lines: readonly Link[];
  /** The cables, and the lines without a reactance. */
  private readonly steered: readonly Link[];
  /** Per area: the position of the first area that lines with a reactance join it to. */
  private readonly meshes: readonly number[];

  constructor(moment: Moment, imbalanceMw: ReadonlyMap<string, number>) {
    const { system, piece, lines } = moment;
    [this.system, this.state] = [system, lines];
    this.lackMw = new Map(system.areas.map(({ id }) => [id, imbalanceMw.get(id) ?? 0]));
    this.cables = system.cables.map((tie) => ({
      tie,
      scheduledMw: meanOf(piece.cables[tie.id].mw),
      room: cableRoom(moment, tie),
      calledMw: 0,
    }));
    const lineOf = (tie: Line, l: number): Link[] =>
      lines ? [{ tie, scheduledMw: lines.flowsMw[l], room: roomOf(lines, l), calledMw: 0 }] : [];
    this.lines = system.lines.flatMap(lineOf);
    this.steered = [...this.lines.filter((_, l) => system.lines[l].reactance === undefined), ...this.cables];
    this.meshes = lines ? meshesOf(system, lines.topology) : [...system.areas.keys()];
    this.isLossless = system.cables.every(({ lossFraction }) => !lossFraction);
    for (const link of this.cables) this.shift(link, clamp(0, ...link.room));
  }

  lackIn(area: string): number {
    return this.lackMw.get(area) as number;
  }

  /** By area: what the calls bring it over lines. */
  get overLinesMw(): Map<string, number> {
    const sums = new Map<string, number>();
    for (const { tie, calledMw } of this.lines)
      sums
        .set(tie.to, (sums.get(tie.to) ?? 0) + calledMw)
        .set(tie.from, (sums.get(tie.from) ?? 0) - calledMw);
    return sums;
  }

  supply(area: string, mw: number): void {
    this.lackMw.set(area, this.lackIn(area) - mw);
  }

  send({ changes }: Route, mw: number): void {
    for (const [link, perMw] of changes) this.shift(link, perMw * mw);
  }

  /** The way of the fewest hops that still have room. A mesh is one hop, and is crossed once at most. */
  route(from: string, to: string): Route | undefined {
    const reached = new Map<string, Route>([[from, { changes: [], arriving: 1, mostMw: Infinity }]]);
    const crossed = new Set<number>();
    const reach = (area: string, onward: () => Route | undefined): void => {
      const route = reached.has(area) ? undefined : onward();
      if (route) reached.set(area, route);
    };
    for (const [area, route] of reached) {
      const mesh = this.meshOf(area);
      if (!crossed.has(mesh) && !reached.has(to)) {
        const exits = [to, ...this.steered.flatMap(({ tie }) => [tie.from, tie.to])];
        for (const exit of exits.filter((own) => this.meshOf(own) === mesh))
          reach(exit, () => this.through(route, area, exit));
        crossed.add(mesh);
      }
      if (reached.has(to)) break;
      for (const link of this.steered) {
        const sign = Number(link.tie.from === area) - Number(link.tie.to === area);
        if (sign !== 0) reach(sign > 0 ? link.tie.to : link.tie.from, () => along(route, link, sign));
      }
    }
    return reached.get(to);
  }

  private meshOf(area: string): number {
    return this.meshes[positionIn(this.system.areas, area)];
  }

  /** The route on through a mesh, where the power divides among the lines by their reactances. */
  private through({ changes, arriving, mostMw }: Route, from: string, to: string): Route | undefined {
    const factors = shiftFactors(this.system, (this.state as LineState).topology);
    const [sent, taken] = [from, to].map((area) => factors[positionIn(this.system.areas, area)]);
    const parts = [...changes];
    let leastMw = mostMw;
    for (const [l, link] of this.lines.entries()) {
      const perMw = arriving * (sent[l] - taken[l]);
      if (Math.abs(perMw) < 1e-9) continue;
      const lineMostMw = spareOn(link, Math.sign(perMw)) / Math.abs(perMw);
      if (lineMostMw < LEAST_THROUGH_MESH_MW) return undefined;
      leastMw = Math.min(leastMw, lineMostMw);
      parts.push([link, perMw]);
    }
    return { changes: parts, arriving, mostMw: leastMw };
  }

  private shift(link: Link, mw: number): void {
    const { from, to, lossFraction = 0 } = link.tie;
    const flow = link.scheduledMw + link.calledMw;
    const brought = (own: number): number => own - lossFraction * Math.max(0, own);
    this.supply(to, brought(flow + mw) - brought(flow));
    this.supply(from, brought(-flow - mw) - brought(-flow));
    link.calledMw += mw;
  }
}
