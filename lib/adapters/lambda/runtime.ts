// What we know of AWS's runtime clients (`aws-lambda-ric`). Version 3 runs Node 22 and earlier, and
// version 4 runs Node 24.

/** `awslambda.streamifyResponse` marks a handler with this. */
const STREAMING = Symbol.for('aws.lambda.runtime.handler.streaming');
/** Version 3 keeps a global function under this name, and calls it when the event loop is empty. */
const ON_EMPTY_LOOP = Symbol.for('aws.lambda.beforeExit');

const globals = globalThis as {
  [ON_EMPTY_LOOP]?: () => void;
  awslambda?: { InvokeStore?: { getXRayTraceId?(): string | undefined } };
};

/** A handler's context. In a unit test, any part may be missing. */
export interface LambdaContext {
  readonly awsRequestId?: string;
  readonly functionName?: string;
  readonly callbackWaitsForEmptyEventLoop?: boolean;
  getRemainingTimeInMillis?(): number;
}

/** Whether a runtime client calls the handler. If not, the caller is a test or an emulator. */
export function isOnLambda(): boolean {
  return Boolean(process.env.AWS_LAMBDA_RUNTIME_API);
}

export function isClientVersion3(): boolean {
  return typeof globals[ON_EMPTY_LOOP] === 'function';
}

/**
 * Whether a callback is the client's own, which has no name and declares no parameters. A tracer's
 * wrapper around ours may pass its own `(error, result) => …` instead.
 */
export function isClientCallback(callback: unknown): boolean {
  return (
    isClientVersion3() &&
    typeof callback === 'function' &&
    callback.length === 0 &&
    callback.name === ''
  );
}

/** Version 4 refuses to load a handler that declares a callback. A stream is not a callback. */
export function refusesToLoad(handler: { readonly length: number }): boolean {
  return isOnLambda() && !isClientVersion3() && handler.length >= 3 && !(STREAMING in handler);
}

/** Whether the client can post a result. For one with a `BigInt` or a cycle, it posts an error. */
export function serializationError(result: unknown): unknown {
  if (!isOnLambda()) return undefined;
  try {
    JSON.stringify(result);
    return undefined;
  } catch (error) {
    return error;
  }
}

/**
 * Version 3 answers when the event loop is empty: with what the callback got, or else with `null`.
 * This runs `task` first, and has the client wait for it. Returns a function that cancels it.
 */
export function beforeAnswerOnEmptyLoop(task: () => Promise<void>): () => void {
  const postpone = (): void => {
    const answer = globals[ON_EMPTY_LOOP];
    // The client's own listener runs next, and calls this.
    globals[ON_EMPTY_LOOP] = () => {
      globals[ON_EMPTY_LOOP] = answer;
      void task().then(answer);
    };
  };
  process.prependOnceListener('beforeExit', postpone);
  return () => void process.off('beforeExit', postpone);
}

export function xRayHeader(): string | undefined {
  // Where invocations share a process, the client keeps it here, and not in the environment.
  return globals.awslambda?.InvokeStore?.getXRayTraceId?.() ?? process.env._X_AMZN_TRACE_ID;
}
