/** The types of one call: what goes in, what comes back, and what is reported on the way. */
export interface Call<Input, Output = void, Event = never> {
  input: Input;
  output: Output;
  event: Event;
}
