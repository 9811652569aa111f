import { MetadataScanner } from '@nestjs/core';
import type { RequestOptions } from '../../http/options';
import type { Method } from '../../patch';
import { job } from '../../work/job';
import { jobOptions } from './job-options';

/** The name that the schedule was given, or else one like `Chores.sweep`. */
function nameOf(method: Method, instance: object): string {
  const given: unknown = Reflect.getMetadata('SCHEDULER_NAME', method);
  if (typeof given === 'string') return given;
  // A decorator may have replaced the method by a function of another name.
  const key = new MetadataScanner()
    .getAllMethodNames(Object.getPrototypeOf(instance) as object)
    .find((each) => Reflect.get(instance, each) === method);
  return `${instance.constructor.name}.${key ?? method.name}`;
}

/** A function that runs a `@Cron`, `@Interval` or `@Timeout` method as a job. */
export function asScheduledJob(method: Method, instance: object, options: RequestOptions): Method {
  const name = nameOf(method, instance);
  return function (...args) {
    return job(name, jobOptions(options), () => method.apply(this, args));
  };
}
