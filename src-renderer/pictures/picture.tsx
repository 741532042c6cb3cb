import { type CSSProperties, type ReactElement, type ReactNode, memo, useLayoutEffect, useRef } from 'react';
import { DASHES, type Layer, type RenderedView } from '../../src-shared/view/view.js';
import './picture.css';

/** Paints its pixels once. Pan and zoom only move and size the element. */
export function LayerCanvas({ layer, style }: { layer: Layer; style?: CSSProperties }): ReactElement {
  const ref = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    ref.current
      ?.getContext('2d', { alpha: false })
      ?.putImageData(new ImageData(layer.rgba, layer.width, layer.height), 0, 0);
  }, [layer]);
  return <canvas ref={ref} className="layer" width={layer.width} height={layer.height} style={style} />;
}

export const Shapes = memo(function Shapes({ view: { slice, shapes } }: { view: RenderedView }): ReactElement {
  return (
    <svg className="layer shapes" viewBox={`0 0 ${slice.widthMm} ${slice.heightMm}`} preserveAspectRatio="none">
      {shapes.map(({ role, path, colour, width, fill = 0, opacity, dashed, title }, index) => (
        <path
          key={index}
          data-role={role}
          d={path}
          stroke={colour}
          fill={title ? colour : 'none'}
          fillOpacity={fill}
          strokeOpacity={opacity}
          strokeDasharray={dashed ? DASHES.join(' ') : undefined}
          style={{ strokeWidth: title ? width : `calc(${width}px * var(--line-weight))` }}
        >
          {title && <title>{title}</title>}
        </path>
      ))}
    </svg>
  );
});

/** A whole view that fits into whatever box it is put in. */
export function FittedPicture({
  view,
  children,
}: {
  view: Pick<RenderedView, 'slice' | 'layers'> | undefined;
  children?: ReactNode;
}): ReactElement {
  const aspect = view && view.slice.widthMm / view.slice.heightMm;
  return (
    <span className="fitted-picture" aria-hidden={!children}>
      {view && (
        <span style={{ aspectRatio: aspect, width: `min(100cqw, 100cqh * ${aspect})` }}>
          <LayerCanvas layer={view.layers[0]} />
          {children}
        </span>
      )}
    </span>
  );
}
