//! Finds the states that a chain keeps coming back to.

/// By state: those that it leads to.
type Arcs = [Vec<u32>];

/// In the order in which they are found, the nearest first.
fn reachable(arcs: &Arcs, start: usize) -> Vec<usize> {
    let mut is_found = vec![false; arcs.len()];
    is_found[start] = true;
    let mut found = vec![start];
    let mut visited = 0;
    while let Some(&state) = found.get(visited) {
        visited += 1;
        for &next in &arcs[state] {
            if !std::mem::replace(&mut is_found[next as usize], true) {
                found.push(next as usize);
            }
        }
    }
    found
}

/// The one closed class, or `None` if there are several. `is_state` says which indexes are in use.
pub(super) fn recurrent_states(
    forward: &Arcs,
    is_state: impl Fn(usize) -> bool,
) -> Option<Vec<usize>> {
    let mut backward = vec![Vec::new(); forward.len()];
    for (from, targets) in forward.iter().enumerate() {
        for &to in targets {
            backward[to as usize].push(from as u32);
        }
    }
    let mut candidate = (0..forward.len()).find(|&index| is_state(index))?;
    loop {
        let ahead = reachable(forward, candidate);
        let mut leads_back = vec![false; forward.len()];
        for state in reachable(&backward, candidate) {
            leads_back[state] = true;
        }
        match ahead.iter().rfind(|&&state| !leads_back[state]) {
            Some(&further) => candidate = further,
            None => {
                let all_lead_here =
                    (0..forward.len()).all(|index| leads_back[index] || !is_state(index));
                return all_lead_here.then_some(ahead);
            }
        }
    }
}
