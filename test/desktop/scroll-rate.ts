// How smoothly the panes follow the wheel.

/** Runs in the page. Turns the wheel at every frame of the screen, up to the last slice. */
async function wheelThroughStack() {
  const sliderOf = (pane) => pane.querySelector('.pane-slices input');
  const [first, ...others] = document.querySelectorAll('.pane');
  const planeOf = (pane) => sliderOf(pane).labels[0].textContent;
  const following = [first, ...others.filter((pane) => planeOf(pane) === planeOf(first))];
  const frames = new Map(following.map((pane) => [pane.querySelector('canvas'), new Set()]));
  const { putImageData } = CanvasRenderingContext2D.prototype;
  let frame = 0;
  CanvasRenderingContext2D.prototype.putImageData = function (...args) {
    frames.get(this.canvas)?.add(frame);
    return putImageData.apply(this, args);
  };
  const started = performance.now();
  for (; frame < Number(sliderOf(first).max); frame++) {
    first.querySelector('.viewport').dispatchEvent(new WheelEvent('wheel', { deltaY: -100, bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
  const seconds = (performance.now() - started) / 1000;
  CanvasRenderingContext2D.prototype.putImageData = putImageData;
  const fewest = Math.min(...Array.from(frames.values(), ({ size }) => size));
  return { panes: following.length, frames: fewest, perSecond: fewest / seconds };
}

/**
 * The frames in which the slowest of the panes that follow the first draws a new picture. It passes through the stack
 * once, so no slice is one that the page has held from before.
 */
export async function scrollRate(page) {
  const slider = page.locator('.pane-slices input').first();
  await slider.fill('0');
  await slider.blur();
  await page.locator('body:has(.slice):not(:has([aria-busy="true"]))').waitFor();
  await page.evaluate('void (globalThis.__name = (named) => named)');
  return page.evaluate(wheelThroughStack);
}
