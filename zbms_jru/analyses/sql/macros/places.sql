-- A row of _places in words. "After" and "before" are as the train faces.
CREATE TEMP MACRO place_text(p) AS nullif(concat_ws(', ',
    printf('km %.3f', p.km) || coalesce(p.kilometre_side, '')
        || coalesce(' on line ' || p.line, ''),
    'if on track ' || p.track,
    printf('%.0f m ', abs(p.signal_m)) || if(p.signal_m < 0, 'after', 'before') || ' signal '
        || p.signal,
    printf('%.0f m ', p.d_lrbg_m)
        || CASE WHEN p.side IS NULL OR NOT p.oriented THEN 'from' WHEN p.behind THEN 'before'
            ELSE 'after' END
        || ' ' || country_of(p.lrbg) || '/' || number_of(p.lrbg)
        || coalesce(' (' || p.side || ' side)', ' (side unknown)')
), '');
