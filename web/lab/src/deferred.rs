use leptos::prelude::*;

/// Follows `source`, except that it keeps its value while `is_deferred`. Nothing that reads it wakes up then.
pub(crate) fn deferred<T: Clone + PartialEq + Send + Sync + 'static>(
    source: Memo<T>,
    is_deferred: Signal<bool>,
) -> Memo<T> {
    let kept = Memo::new(move |last: Option<&T>| match (is_deferred.get(), last) {
        (true, Some(last)) => last.clone(),
        _ => source.get(),
    });
    // A memo that nothing reads would keep an older value than the others.
    Effect::new(move || kept.with(|_| ()));
    kept
}
