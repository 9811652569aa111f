import { errorContext } from '../context/origins';
import type { Scope } from '../context/scope';
import type { Snapshot } from '../context/snapshot';
import { snapshotOf } from '../context/store';
import { LEVELS } from '../levels';
import type { ValueRules } from '../values/rules';
import { read } from '../values/reading';
import { toJson } from '../values/text';
import { Converter, type ErrorContexts } from '../values/converter';
import { now } from './clock';
import { Encoder, encodingOf } from './encoder';
import { fit } from './fit';
import { NO_LAYER, sharesName, type Layer } from './layer';
import { Line } from './line';
import { merge, type Sources } from './merge';

/** A log call's arguments, sorted out but not yet read. */
export interface Draft {
  message: string;
  fields: object | undefined;
  /** Whether `message` was taken from `fields`, as in `log.info({ message })`. */
  isMessageInFields: boolean;
  /** Fields that belong to the line: `error`, `args`, `outcome` and the like. */
  own: Record<string, unknown> | undefined;
}

/** One line in the making. */
export class Composition implements ErrorContexts {
  private readonly context: Snapshot;

  constructor(
    private readonly draft: Draft,
    /** The configured and child fields. */
    private readonly base: Snapshot,
    private readonly scope: Scope,
    private readonly rules: ValueRules,
  ) {
    this.context = snapshotOf(scope);
  }

  /** Reads the time and every value. With `isStrict`, the context's fields beat the call's. */
  toLine(severity: number, isStrict: boolean): Line {
    const moment = now();
    const { timestamp } = moment;
    const { rules } = this;
    const isPlain = !rules.readsPaths && rules.isPlain(this.draft.message);
    let message = isPlain ? this.draft.message : this.cleanMessage();
    const sources = this.sources();
    const own = sources[5];
    let layers: readonly Layer[] = this.areApart(sources)
      ? sources
      : [merge({ timestamp, level: LEVELS[severity] as string, message }, sources, isStrict)];
    let json = join(moment.opening(severity), isPlain ? message + '"' : rest(message), layers);

    const { lineBytes } = rules.limits;
    if (json.length * 3 > lineBytes && Buffer.byteLength(json) > lineBytes) {
      const fitted = fit(message, layers, own, rules.limits);
      message = fitted.message;
      layers = [fitted.layer];
      json = join(moment.opening(severity), rest(message), layers);
    }
    return new Line(severity, json, own, timestamp, message, layers);
  }

  contextOf(error: object): object | undefined {
    const { fields } = this.draft;
    return errorContext(error, this.scope, (name, value) =>
      [
        this.context.fields.get(name),
        this.base.fields.get(name),
        fields && read(fields, name),
      ].some((present) => Object.is(present, value)),
    );
  }

  sources(): Sources {
    const { draft } = this;
    const encoder = new Encoder(this.rules, this);
    // The logger's own fields go first, so that nothing spends the budget before an error.
    const own = encoder.layerOf(draft.own);
    const call = encoder.layerOf(draft.fields, draft.isMessageInFields ? 'message' : undefined);
    const base = encodingOf(this.base, this.rules);
    const context = encodingOf(this.context, this.rules);
    return [
      base.fixed,
      encoder.layerOf(base.live),
      context.fixed,
      encoder.layerOf(context.live),
      call,
      own,
    ];
  }

  /** Whether no name is in two layers, so that there is nothing to merge. */
  private areApart(sources: Sources): boolean {
    const { base, context } = this;
    const call = sources[4];
    const own = sources[5];
    for (let at = 0; at < sources.length; at++) if (!(sources[at] as Layer).isRegular) return false;
    return !(
      sharesName(sources[0], context.fields) ||
      sharesName(sources[1], context.fields) ||
      sharesName(call, context.fields) ||
      sharesName(call, base.fields) ||
      (own !== NO_LAYER &&
        (sharesName(own, context.fields) || sharesName(own, base.fields) || sharesName(own, call)))
    );
  }

  private cleanMessage(): string {
    const data =
      new Converter(this.rules).field(this.rules.name('message'), this.draft.message) ?? '';
    return typeof data === 'string' ? data : toJson(data);
  }
}

/** A message's JSON after its first quote, which the opening has. */
function rest(message: string): string {
  return toJson(message).slice(1);
}

function join(opening: string, message: string, layers: readonly Layer[]): string {
  let json = opening + message;
  for (let at = 0; at < layers.length; at++) {
    const layer = layers[at] as Layer;
    if (layer !== NO_LAYER) json += layer.json;
  }
  return json + '}';
}
