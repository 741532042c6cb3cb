// How soon after Register a pane shows a map.

/** Runs in the page, once it has settled. From then on a view that compares the images is drawn only for a new map. */
function registerAndWatch() {
  const { putImageData } = CanvasRenderingContext2D.prototype;
  const button = [...document.querySelectorAll('button')].find(({ textContent }) => textContent.startsWith('Register'));
  return new Promise((resolve) => {
    const started = performance.now();
    CanvasRenderingContext2D.prototype.putImageData = function (...args) {
      const view = this.canvas.closest('[data-view]')?.dataset.view;
      if (view && view !== 'template' && view !== 'reference') {
        CanvasRenderingContext2D.prototype.putImageData = putImageData;
        requestAnimationFrame(() => resolve((performance.now() - started) / 1000));
      }
      return putImageData.apply(this, args);
    };
    button.click();
  });
}

/** Presses Register, and returns the seconds until the frame that first shows a map. */
export async function firstPreview(page) {
  await page.evaluate('void (globalThis.__name = (named) => named)');
  return page.evaluate(registerAndWatch);
}
