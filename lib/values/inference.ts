/** `T`, where TypeScript is not to infer `T` from. Its own `NoInfer` needs version 5.4. */
export type Uninferred<T> = [T][T extends unknown ? 0 : never];
