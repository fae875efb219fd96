// The areas' imbalances in one sample, and the cables along which cover for them is sent.
import { TOLERANCE } from '../../plan/plan.js';
import type { Cable } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { cableRoom, type Moment, meanOf, type Room } from './room.js';

interface Link {
  readonly cable: Cable;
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

export class Network {
  readonly links: readonly Link[];
  /** By area: what it still lacks. A surplus is negative. */
  readonly lackMw: Map<string, number>;

  constructor(moment: Moment, imbalanceMw: ReadonlyMap<string, number>) {
    const { system, piece } = moment;
    this.lackMw = new Map(system.areas.map(({ id }) => [id, imbalanceMw.get(id) ?? 0]));
    this.links = system.cables.map((cable) => ({
      cable,
      scheduledMw: meanOf(piece.cables[cable.id].mw),
      room: cableRoom(moment, cable),
      calledMw: 0,
    }));
    for (const link of this.links) this.shift(link, clamp(0, ...link.room));
  }

  lackIn(area: string): number {
    return this.lackMw.get(area) as number;
  }

  supply(area: string, mw: number): void {
    this.lackMw.set(area, this.lackIn(area) - mw);
  }

  send({ changes }: Route, mw: number): void {
    for (const [link, perMw] of changes) this.shift(link, perMw * mw);
  }

  /** The way over the fewest cables that still have room. */
  route(from: string, to: string): Route | undefined {
    const reached = new Map<string, Route>([[from, { changes: [], arriving: 1, mostMw: Infinity }]]);
    for (const [area, { changes, arriving, mostMw }] of reached) {
      if (area === to) break;
      for (const link of this.links) {
        const { cable, room, calledMw } = link;
        const sign = Number(cable.from === area) - Number(cable.to === area);
        const next = sign > 0 ? cable.to : cable.from;
        if (sign === 0 || reached.has(next)) continue;
        // Power that is sent against the flow lessens that, and so its loss.
        const [against, kept] = [-sign * (link.scheduledMw + calledMw), 1 - (cable.lossFraction ?? 0)];
        const lessens = against > TOLERANCE && kept < 1;
        const spare = Math.min(sign * (room[Number(sign > 0)] - calledMw), lessens ? against : Infinity);
        const perMw = lessens ? arriving / kept : arriving;
        if (spare > TOLERANCE)
          reached.set(next, {
            changes: [...changes, [link, sign * perMw]],
            arriving: lessens ? perMw : perMw * kept,
            mostMw: Math.min(mostMw, spare / perMw),
          });
      }
    }
    return reached.get(to);
  }

  private shift(link: Link, mw: number): void {
    const { from, to, lossFraction = 0 } = link.cable;
    const flow = link.scheduledMw + link.calledMw;
    const brought = (own: number): number => own - lossFraction * Math.max(0, own);
    this.supply(to, brought(flow + mw) - brought(flow));
    this.supply(from, brought(-flow - mw) - brought(-flow));
    link.calledMw += mw;
  }
}
